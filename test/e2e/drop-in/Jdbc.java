import java.sql.DriverManager;
import java.sql.SQLException;

/** Usage: Jdbc PASSWORD URL... Prints for each URL whether it connects. */
class Jdbc {
  public static void main(String[] arguments) {
    for (int at = 1; at < arguments.length; at++) {
      try (var connection = DriverManager.getConnection(arguments[at], "test", arguments[0])) {
        System.out.println(connection.isValid(0));
      } catch (SQLException error) {
        System.out.println(false);
      }
    }
  }
}
