// Usage: go-migrators sql-migrate|pop FOLDER ADDRESS. It migrates as an application does at start-up.
package main

import (
	"database/sql"
	"log"
	"os"
	"strings"

	"github.com/gobuffalo/pop/v6"
	migrate "github.com/rubenv/sql-migrate"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	tool, folder, address := os.Args[1], os.Args[2], os.Args[3]
	if tool == "pop" {
		connection := must(pop.NewConnection(&pop.ConnectionDetails{URL: address}))
		must(0, must(pop.NewFileMigrator(folder, connection)).Up())
		return
	}
	driver, dialect := "mysql", "mysql"
	if strings.HasPrefix(address, "postgres") {
		driver, dialect = "pgx", "postgres"
	}
	must(migrate.Exec(must(sql.Open(driver, address)), dialect, &migrate.FileMigrationSource{Dir: folder}, migrate.Up))
}
