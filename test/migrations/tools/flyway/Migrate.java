import java.util.Map;
import org.flywaydb.core.Flyway;

/** Takes groups of URL, user, password and folder. Migrates each, which validates its history first. */
class Migrate {
  public static void main(String[] args) {
    for (int at = 0; at < args.length; at += 4) {
      Flyway flyway = Flyway.configure()
          .dataSource(args[at], args[at + 1], args[at + 2])
          .locations("filesystem:" + args[at + 3])
          .placeholders(Map.of("greeting", "hello"))
          .load();
      flyway.migrate();
      flyway.validate();
    }
  }
}
