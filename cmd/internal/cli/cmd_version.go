package cli

import (
	"fmt"
	"runtime"
	"runtime/debug"
)

// release is set by the linker in a release build.
var release string

// version returns the program's version, which is stored with each run.
func version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "v0.3.0-dev"
}

func versionCommand() *command {
	return &command{
		name:     "version",
		summary:  "Print the program's version",
		examples: []string{"blocklab version", "blocklab --version"},
		run:      runVersion,
	}
}

func runVersion(e *env, _ []string) error {
	_, err := fmt.Fprintln(e.stdout, versionLine())
	return err
}

func versionLine() string {
	return fmt.Sprintf("blocklab %s (%s, %s/%s)", version(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
