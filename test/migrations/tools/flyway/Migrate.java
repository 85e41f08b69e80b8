import java.util.Map;
import org.flywaydb.core.Flyway;

/** Takes groups of URL, user, password and folder. Migrates and validates each, and prints how many migrations ran. */
class Migrate {
  public static void main(String[] args) {
    for (int at = 0; at < args.length; at += 4) {
      Flyway flyway = Flyway.configure()
          .dataSource(args[at], args[at + 1], args[at + 2])
          .locations("filesystem:" + args[at + 3])
          .placeholders(Map.of("greeting", "hello"))
          .load();
      System.out.println("applied " + flyway.migrate().migrationsExecuted);
      if (flyway.info().pending().length > 0) throw new IllegalStateException("Migrations are pending.");
    }
  }
}
