package settings

import (
	"regexp"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// notSettings are the variables of the command line and of the commands that it starts, and those that Kubernetes sets for a service named agenthub.
var notSettings = regexp.MustCompile(`^AGENTHUB_(NEW_MASTER_KEY(_FILE)?|URL|TOKEN|TOKEN_FILE|CLIENT_ID|ASSERTION_FILE|CA_FILE|ROOM|MESSAGE_ID|TASK_ID|LOCK_ID|LOCK_FENCE|SERVICE_\w+|PORT_\d\w*)=|^AGENTHUB_PORT=tcp:`)

// Unknown is a variable that looks like a setting and is not one.
type Unknown struct{ Variable, Nearest string }

// FindUnknown looks through an environment, as os.Environ gives it.
func FindUnknown(environment []string) (unknown []Unknown) {
	var known []string
	for _, setting := range All() {
		known = append(known, setting.Variable, setting.Variable+fileSuffix)
	}
	for _, entry := range environment {
		name, _, _ := strings.Cut(entry, "=")
		upper := strings.ToUpper(name)
		if !strings.HasPrefix(upper, "AGENTHUB_") || slices.Contains(known, name) || notSettings.MatchString(entry) {
			continue
		}
		// Without the prefix, so that AGENTHUB_PORT finds PORT.
		distance := func(variable string) int {
			return levenshtein.ComputeDistance(strings.TrimPrefix(upper, "AGENTHUB_"), strings.TrimPrefix(variable, "AGENTHUB_"))
		}
		unknown = append(unknown, Unknown{name, slices.MinFunc(known, func(a, b string) int { return distance(a) - distance(b) })})
	}
	return unknown
}
