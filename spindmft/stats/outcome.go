package stats

// Status says why a computation stopped.
type Status string

// The ways in which a computation ends.
const (
	// Converged says that the errors are within the tolerance.
	Converged Status = "converged"
	// NotReached says that the work budget ran out first. The result holds what
	// there is, with its larger errors.
	NotReached Status = "not reached"
	// Interrupted says that the context was cancelled. The result holds what was
	// finished, which may be nothing.
	Interrupted Status = "interrupted"
)

// Outcome says how a computation ended. Every result embeds it.
type Outcome struct {
	// Converged is Status == [Converged].
	Converged bool   `json:"converged"`
	Status    Status `json:"status"`
	// Warnings are what a reader must know before trusting the numbers.
	Warnings []string `json:"warnings,omitempty"`
}

// Stopped returns the outcome of a computation that ended with this status.
func Stopped(status Status, warnings ...string) Outcome {
	return Outcome{Converged: status == Converged, Status: status, Warnings: warnings}
}
