import com.github.database.rider.core.configuration.DBUnitConfig;
import com.github.database.rider.core.configuration.DataSetConfig;
import com.github.database.rider.core.connection.ConnectionHolderImpl;
import com.github.database.rider.core.dataset.DataSetExecutorImpl;
import java.io.File;
import java.sql.DriverManager;
import java.util.Scanner;
import org.dbunit.database.DatabaseConnection;
import org.dbunit.dataset.IDataSet;
import org.dbunit.dataset.csv.CsvDataSet;
import org.dbunit.dataset.excel.XlsDataSet;
import org.dbunit.dataset.xml.FlatXmlDataSetBuilder;
import org.dbunit.operation.DatabaseOperation;

/** For each line "TOOL FILE" of its input, loads that file with DbUnit or Database Rider, and answers with a line. */
public class Peer {
  public static void main(String[] args) throws Exception {
    var jdbc = DriverManager.getConnection(args[0], args[1], args[2]);
    var config = new DBUnitConfig().addDBUnitProperty("caseSensitiveTableNames", true);
    for (var input = new Scanner(System.in); input.hasNext(); System.out.println("loaded")) {
      String tool = input.next(), name = input.next();
      if (tool.equals("rider")) {
        DataSetExecutorImpl.instance(name, new ConnectionHolderImpl(jdbc), config).createDataSet(new DataSetConfig(name));
        continue;
      }
      var file = new File(name);
      IDataSet rows = file.isDirectory() ? new CsvDataSet(file)
          : name.endsWith(".xml") ? new FlatXmlDataSetBuilder().setColumnSensing(true).build(file) : new XlsDataSet(file);
      DatabaseOperation.CLEAN_INSERT.execute(new DatabaseConnection(jdbc), rows);
    }
  }
}
