package files

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/spindmft/lab/spindmft/lattice"
)

var fourSites = []lattice.Bond{{I: 0, J: 1, Coupling: 0.5}, {I: 0, J: 2, Coupling: -0.25}, {I: 1, J: 2, Coupling: 0.001}, {I: 2, J: 3, Coupling: 2}}

func wantWarning(t *testing.T, input string, warnings []string, want string) {
	t.Helper()
	if said := strings.Join(warnings, "\n"); !strings.Contains(said, want) || (want == "") != (said == "") {
		t.Errorf("%q: got the warnings %q, want %q", input, warnings, want)
	}
}

const (
	marketList = "%%MatrixMarket matrix coordinate real symmetric\n% a comment\n4 4 4\n2 1 .5\n3 1 -.25\n3 2 1e-3\n4 3 2\n"
	weighted   = "0 1 {'weight': 0.5}\n0 2 {'weight': -0.25}\n1 2 {'weight': np.float64(0.001)}\n2 3 {'weight': 2}\n"
)

// otherLayouts all hold fourSites. The values are the warnings that they need.
var otherLayouts = map[string]string{
	marketList: "",
	"%%MatrixMarket matrix coordinate real general\n4 4 5\n1 2 .5\n1 3 -.25\n2 3 1e-3\n3 4 1.5\n3 4 .5\n":           "",
	"%%MatrixMarket matrix array real symmetric\n4 4\n0\n.5\n-.25\n0\n0\n1e-3\n0\n0\n2\n0\n":                        "",
	"%%MatrixMarket matrix array real general\n4 4\n0\n.5\n-.25\n0\n.5\n0\n1e-3\n0\n-.25\n1e-3\n0\n2\n0\n0\n2\n0\n": "",
	weighted:                        "",
	asUTF16("# c\n"+weighted, true): "",
	strings.Replace(weighted, "{", "{'colour': 'red, dark', ", 1):                                           `left out "colour"`,
	"(0, 0) (0, 1) {'J': .5}\n(0, 0) (1, 0) {'J': -.25}\n(0, 1) (1, 0) {'J': .001}\n(1, 0) (1, 1) {'J': 2}": `"(1, 0)" is 2`,
	"(0, 0) (0, 1) .5\r\n(0, 0) (1, 0) -.25\r\n(0, 1) (1, 0) .001\r\n(1, 0) (1, 1) 2\r\n":                   `"(1, 0)" is 2`,
	"Fe1 Fe2 0.5\nFe1 Fe3 -0.25\nFe2 Fe3 0.001\nFe3 Fe10 2\n":                                               "",
	"atom1;atom2;J\nCu a;O;0,5\nCu a;Ni;-0,25\nO;Ni;0,001\nNi;Cu b;2\n":                                     `"Cu b" is 3`,
	"i,j,J,Jz,Dz\n0,1,.5,2,.3\n0,2,-.25,2,.3\n1,2,.001,2,.3\n2,3,2,2,.3\n1,0,.5,2,-.3\n":                    `left out "Jz", "Dz"`,
	",i,j,J (meV),note\n0,0,1,0.5,\"a, b\"\n1,0,2,-0.25,\n2,1,2,0.001,c\n3,2,3,2,d\n":                       `left out "note"`,
	"i j da J\n0 1 1 .5\n0 2 0 -.25\n1 2 0 .001\n2 3 0 2\n1 0 -1 .5\n":                                      `left out "da"`,
	"i,j,Jex" + cleanBonds[5:]:                                                       `"Jex" was taken for the J`,
	"von,nach,Wert" + cleanBonds[5:]:                                                 "were taken for i, j, J",
	"# list of bonds" + cleanBonds[5:]:                                               "",
	cleanBonds + "0,1,0.5\n":                                                         "repeats line 2",
	"0,1,2\n0.0,1.0,.5\n0.0,2.0,-.25\n1.0,2.0,.001\n2.0,3.0,2.0\n":                   "",
	",0,1,2\n0,0,1,.5\n1,0,2,-.25\n2,1,2,.001\n3,2,3,2\n":                            "",
	"\"i\" \"j\" \"J\"\n\"1\" 0 1 .5\n\"2\" 0 2 -.25\n\"3\" 1 2 .001\n\"4\" 2 3 2\n": "",
}

func TestCouplingsOfOtherPrograms(t *testing.T) {
	for content, warning := range otherLayouts {
		got, err := ReadCouplings(written(t, content))
		if err != nil || got.Sites != 4 || !reflect.DeepEqual(got.Bonds, fourSites) {
			t.Errorf("%q: got %v, %v", content, got.Bonds, err)
		}
		wantWarning(t, content, got.Warnings, warning)
	}
	named := must(ReadCouplings(written(t, "Fe7 Fe2 0.5\nFe2 Fe3 0.25\n")))
	if c := must(named.Couplings(must(named.Index(7)))); c.JL != 0.5 {
		t.Errorf("Fe7 has J_L = %g", c.JL)
	}
}

func TestTablesThatAreNoCouplingsNameTheCause(t *testing.T) {
	for content, cause := range map[string]string{
		"i j da db Jij\n0 1 0 0 1\n0 1 0 -1 1\n":            `offsets "da", "db"`,
		"i j Rx J\n0 1 1 1\n1 0 1 1\n":                      `offsets "Rx"`,
		"i j n1 J\n0 0 1 1\n":                               "itself in another cell",
		"i j dx J\n0 1 .5 1\n0 1 -.5 1\n":                   `differ in "dx"`,
		"shell,neighbours,J\n1,8,-1.4\n2,6,-0.8\n":          `"shell", "neighbours", "J" are not`,
		"# r z J\n1 8 -1.4\n2 6 -0.8\n":                     "are not two sites",
		"i,j,distance\n0,1,2.5\n":                           `among "distance"`,
		"i,j,Jx,Jy,Jz\n0,1,1,1,2\n":                         `among "Jx", "Jy", "Jz"`,
		"r,J\n2.5,1\n3.5,0.2\n":                             `"r", "J" are not`,
		",B,A\nA,0,1\nB,1,0\n":                              `row 1 is named "A", but column 1 is "B"`,
		"0 1 0 0 0 .5\n0 1 0 0 1 .5\n":                      "offsets to other cells",
		"0 1\n1 2\n2 0\n0 3\n":                              "add a column J",
		"0,,\n1,0,\n1,1,\n":                                 "empty last column",
		"source,target\n0,1\n1,2\n":                         "no couplings",
		"0 1 {}\n1 2 {}\n":                                  "no weights",
		weighted + "3 4 {'weight': 1\n":                     "line 5",
		weighted + "3 4 {}\n":                               "line 5",
		"4 4 1 1\n0 1 .5\n0 2 1\n1 2 1\n2 3 1\n":            "line 1: 4 columns",
		strings.TrimSuffix(marketList, "4 3 2\n"):           "announces 4 entries and has 3",
		strings.Replace(marketList, "4 3", "5 3", 1):        "from 1 to 4",
		strings.Replace(marketList, "4 3", "3 3", 1):        "diagonal",
		strings.Replace(marketList, "4 3", "3 4", 1):        "symmetric",
		strings.Replace(marketList, "real", "pattern", 1):   "pattern",
		strings.Replace(marketList, "4 4 4", "4 5 4", 1):    "square",
		"Fe1 Fe2 0.5\nFe2 Fe3 strong\nFe3 Fe4 1\nFe4 Fe1 1": `line 2: "strong"`,
	} {
		_, err := ReadCouplings(written(t, content))
		wantInputError(t, err, cause)
	}
}

func TestHeadersOfCurvesAreBelieved(t *testing.T) {
	const two, three, four = "\n0.5,4\n1.5,5\n", "\n0.5,4,0.1\n1.5,5,0.2\n", "\n0.5,4,0.1,0.3\n1.5,5,0.2,0.4\n"
	const plain, withErrors = "m(B)=[4 5]±[]", "m(B)=[4 5]±[0.1 0.2]"
	spaced := strings.ReplaceAll(three, ",", " ")
	cases := map[string]struct{ curves, warning string }{
		"B,m" + two:                                  {plain, ""},
		",B,m\n0,0.5,4\n1,1.5,5\n":                   {plain, ""},
		"Unnamed: 0,B,m\n3,0.5,4\n7,1.5,5\n":         {plain, ""},
		"     B  m\n0  0.5  4\n1  1.5  5\n":          {plain, ""},
		"\"B\"\t\"m\"\n\"1\"\t0.5\t4\n\"2\"\t1.5\t5": {plain, ""},
		",m,m_err" + three:                           {"m()=[4 5]±[0.1 0.2]", ""},
		",m,err\n0,4,0.1\n1,5,0.2\n":                 {"m()=[4 5]±[0.1 0.2]", ""},
		",0" + two:                                   {"curve 1()=[4 5]±[]", ""},
		",0,1" + three:                               {"curve 1()=[4 5]±[0.1 0.2]", ""},
		"B,m," + three:                               {withErrors, "column 3 was taken for errors"},
		"B,m,chi" + three:                            {plain + " chi(B)=[0.1 0.2]±[]", ""},
		"B,m,dB" + three:                             {plain, `left out "dB"`},
		"B,m,dm,B_err" + four:                        {withErrors, `left out "B_err"`},
		"B,m,chi,dm" + four:                          {"m(B)=[4 5]±[0.3 0.4] chi(B)=[0.1 0.2]±[]", ""},
		"B1,m1,B2,m2" + four:                         {"m1(B1)=[4 5]±[] m2(B2)=[0.3 0.4]±[]", ""},
		"run,B,m\na,0.5,4\nb,1.5,5\n":                {plain, `left out "run"`},
		"# B m dm\n# beta = 2\n#" + spaced:           {withErrors, ""},
		"# columns: 1:B 2:m 3:dm" + spaced:           {withErrors, ""},
		"# omega (1/J) Re G Im G" + spaced:           {"Re G(omega (1/J))=[4 5]±[] Im G(omega (1/J))=[0.1 0.2]±[]", ""},
		"# omega G" + spaced:                         {"curve 1(omega)=[4 5]±[0.1 0.2]", "2 names for 3 columns"},
		"# my own data" + spaced:                     {"curve 1()=[4 5]±[0.1 0.2]", ""},
		"# Heisenberg kagome cluster" + spaced:       {"kagome(Heisenberg)=[4 5]±[0.1 0.2]", "taken for errors"},
		"0,1,2" + three:                              {"curve 1()=[4 5]±[0.1 0.2]", ""},
		"0.5,4,3\n1.5,5,4\n":                         {"curve 1()=[4 5]±[3 4]", "as large as the values"},
		"B,m,rel_err\n0.5,4,0.25\n1.5,-5,0.5\n":      {"m(B)=[4 -5]±[1 2.5]", ""},
		"B,m,error (%)\n0.5,4,25\n1.5,5,50\n":        {"m(B)=[4 5]±[1 2.5]", ""},
		"B,m (%),dm (%)" + three:                     {"m (%)(B)=[4 5]±[0.1 0.2]", ""},
		"tau,1,2" + three:                            {"1(tau)=[4 5]±[] 2(tau)=[0.1 0.2]±[]", ""},
		"axis,B,m\nx,0.5,4\ny,1.5,5\n":               {plain, `left out "axis"`},
		"0.5 4 ± 0.1\n1.5 5 +/- 0.2\n":               {"curve 1()=[4 5]±[0.1 0.2]", ""},
		"2 2\n0.5 4\n1.5 5\n":                        {"curve 1()=[4 5 2]±[]", "may count the rows"},
		"0 1\n2 2\n4 3\n\n0 1\n3 5\n6 6\n":           {"curve 1()=[1 2 5 3 6]±[]", "run through x 2 times"},
		"0 1\n2 2\n4 3\n\n0 1\n2 2\n4 3\n":           {"curve 1()=[1 2 3]±[]", ""},
		"tau,g\n0,1\n1,2\n0,3\n1,4\n":                {"g(tau)=[1 3 2 4]±[]", "only 2 different x"},
	}
	for _, name := range []string{"dm", "Δm", "m_err", "err_m", "sigma_m", "m_sd", "m_sem", "u(m)", "e_m", "std(m)", "yerr", "±", "+/-", "Std. Dev.", "standard error", "error bar", "uncertainty"} {
		cases["B,m,"+name+three] = struct{ curves, warning string }{withErrors, ""}
	}
	for content, want := range cases {
		all, err := ReadCurves(written(t, content))
		var got []string
		for _, s := range all {
			got = append(got, fmt.Sprintf("%s(%s)=%v±%v", s.Name, s.XName, s.Value, s.Err))
			wantWarning(t, content, s.Warnings, want.warning)
		}
		if err != nil || strings.Join(got, " ") != want.curves {
			t.Errorf("%q: got %v, %v, want %s", content, got, err, want.curves)
		}
	}
}

func TestTheOddLineIsBlamed(t *testing.T) {
	const counted = "21 50 4.0 1 PH\n0 0.25 1e-5\n1 0.2 1e-5\n2 0.15 1e-5\n"
	for _, separator := range []string{" ", ",", "\t"} {
		_, err := ReadCurves(written(t, strings.ReplaceAll(counted, " ", separator)))
		wantInputError(t, err, "line 1: 5 columns, but every other row has 3")
	}
}

func TestOtherFormatsAreNamed(t *testing.T) {
	for content, cause := range map[string]string{
		"data_fe\n_cell_length_a 2.87\nloop_\n_atom_site_label\nFe1\n": "a CIF: read it with files.ReadCell",
		"Exchange parameters generated by TB2J\n":                      "TB2J's output",
		"name = \"chain\"\nvectors = [[1, 0, 0]]\n":                    "TOML",
		"graph [\n  node [\n    id 0\n  ]\n]\n":                        "GML",
		"<?xml version='1.0'?>\n<graphml>\n</graphml>\n":               "write_weighted_edgelist",
		"<!DOCTYPE html>\n<html></html>\n":                             "web page",
		"[[0.  0.5]\n [0.5 0. ]]\n":                                    "brackets",
		"{{0, 0.5}, {0.5, 0}}\n":                                       "brackets",
		"MATLAB 5.0 MAT-file\x00\x01":                                  "MATLAB",
		"\x80\x04\x95\x10\x00":                                         "pickle",
	} {
		_, err := ReadCouplings(written(t, content))
		wantInputError(t, err, cause)
		_, err = ReadCurves(written(t, content))
		wantInputError(t, err, cause)
	}
}

func TestTablesThatAreNoCurvesNameTheCause(t *testing.T) {
	for content, cause := range map[string]string{
		"tau,0,1,2\ng,.25,.2,.25\n":                       "transpose",
		",B,m\n0,(0.5),4\n1,(1.5),5\n":                    `"(0.5)" in column 2`,
		"B,m,chi\n1,0.25(1),4\n2,0.21(2),5\n":             "a value with its error",
		",0,.5,1\ng,.25,.2,.25\n":                         "transpose",
		"0 1 2 3 4 5 6 7 8\n.9 .8 .7 .6 .5 .6 .7 .8 .9\n": "transpose",
		"tau g\n0 0.2500(1)\n1 0.2068(2)\n":               "a value with its error",
		marketList:                                        "couplings, not curves",
	} {
		_, err := ReadCurves(written(t, content))
		wantInputError(t, err, cause)
	}
}
