package job

// Commands lists every computation, in the order of the help text.
var Commands = []Command{
	{Name: "qmc", Summary: "quantum Monte Carlo on a graph without frustration", HasCurves: true, define: defineQMC},
	{Name: "continue", Summary: "continue g(τ) to real time by maximum entropy", TakesFile: true, HasCurves: true, define: defineContinue},
	{Name: "couplings", Summary: "J_L, J_Q, z and z′ of a site in a file of couplings", TakesFile: true, define: defineCouplings},
}
