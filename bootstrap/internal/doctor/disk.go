package doctor

import "fmt"

// Disk checks that a SQLite file of the given size has room to grow and to be backed up.
func Disk(folder string, databaseBytes int64) Finding {
	const mib, remedy = 1 << 20, "Free some space or enlarge the volume. The retention settings bound what is kept."
	free, err := freeBytes(folder)
	if err != nil {
		return Skipped.Finding("disk", "cannot measure "+folder+": "+err.Error(), "")
	}
	detail := fmt.Sprintf("the database has %d MiB, and %s has room for %d MiB more", databaseBytes/mib, folder, free/mib)
	switch {
	case free < 64*mib:
		return Failed.Finding("disk", detail, remedy)
	case free < max(1024*mib, databaseBytes):
		return Warning.Finding("disk", detail, remedy)
	default:
		return OK.Finding("disk", detail, "")
	}
}
