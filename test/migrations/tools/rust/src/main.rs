// Usage: rust-migrators diesel|sqlx FOLDER URL. It migrates as an application does at start-up.
use diesel_migrations::{FileBasedMigrations, MigrationHarness};
use std::{env, error::Error, path::Path};

type Outcome = Result<(), Box<dyn Error + Send + Sync>>;

fn with_diesel(folder: &str, url: &str) -> Outcome {
    use diesel::{Connection, MysqlConnection, PgConnection};
    let migrations = FileBasedMigrations::from_path(folder)?;
    if url.starts_with("postgres") {
        PgConnection::establish(url)?.run_pending_migrations(migrations)?;
    } else {
        MysqlConnection::establish(url)?.run_pending_migrations(migrations)?;
    }
    Ok(())
}

async fn with_sqlx(folder: &str, url: &str) -> Outcome {
    use sqlx::{migrate::Migrator, Connection, MySqlConnection, PgConnection};
    let migrator = Migrator::new(Path::new(folder)).await?;
    if url.starts_with("postgres") {
        migrator.run(&mut PgConnection::connect(url).await?).await?;
    } else {
        migrator.run(&mut MySqlConnection::connect(url).await?).await?;
    }
    Ok(())
}

fn main() -> Outcome {
    let args: Vec<String> = env::args().collect();
    if args[1] == "diesel" {
        return with_diesel(&args[2], &args[3]);
    }
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    runtime.block_on(with_sqlx(&args[2], &args[3]))
}
