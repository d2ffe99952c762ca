// Package migrations embeds the schema of each database. A file is named
// <version>_<subject>.sql, and is never edited once released.
//
// Times are stored as Unix milliseconds and JSON as text, so that both
// databases hold the same values.
package migrations

import "embed"

// Files holds one folder of migrations for each dialect: sqlite and postgres.
//
//go:embed sqlite/*.sql postgres/*.sql
var Files embed.FS
