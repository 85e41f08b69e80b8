package accounts

import (
	"database/sql"
	"os"
	"testing"

	_ "github.com/lib/pq"
)

// seeded opens the database in its seeded state.
func seeded(t *testing.T) *sql.DB {
	db, err := sql.Open("postgres", os.Getenv("DATABASE_URL"))
	if err == nil {
		t.Cleanup(func() { db.Close() })
		_, err = db.Exec("CALL dbrig_reset()")
	}
	if err != nil {
		t.Fatal(err)
	}
	return db
}

func TestANewAccountIsTheThird(t *testing.T) {
	for _, owner := range []string{"travel", "rent"} {
		var id int
		err := seeded(t).QueryRow("INSERT INTO account (owner) VALUES ($1) RETURNING id", owner).Scan(&id)
		if err != nil || id != 3 {
			t.Fatalf("got the id %d and the error %v", id, err)
		}
	}
}
