import java.io.File;
import java.io.FileOutputStream;
import java.sql.DriverManager;
import org.dbunit.database.DatabaseConfig;
import org.dbunit.database.DatabaseConnection;
import org.dbunit.dataset.IDataSet;
import org.dbunit.dataset.csv.CsvDataSetWriter;
import org.dbunit.dataset.xml.FlatDtdDataSet;
import org.dbunit.dataset.xml.FlatXmlDataSet;
import org.dbunit.dataset.xml.FlatXmlDataSetBuilder;
import org.dbunit.dataset.xml.XmlDataSet;
import org.dbunit.ext.postgresql.PostgresqlDataTypeFactory;
import org.dbunit.operation.DatabaseOperation;

/** Loads a flat XML file with DbUnit's default settings, then writes the database in each of its formats. */
public class Peer {
  public static void main(String[] args) throws Exception {
    var connection = new DatabaseConnection(DriverManager.getConnection(args[0], args[1], args[2]), "public");
    connection.getConfig().setProperty(DatabaseConfig.PROPERTY_DATATYPE_FACTORY, new PostgresqlDataTypeFactory());
    connection.getConfig().setProperty(DatabaseConfig.FEATURE_ALLOW_EMPTY_FIELDS, true);
    DatabaseOperation.CLEAN_INSERT.execute(connection, new FlatXmlDataSetBuilder().build(new File("exported.xml")));
    IDataSet all = connection.createDataSet();
    new File("flat").mkdir();
    FlatXmlDataSet.write(all, new FileOutputStream("flat/all.xml"));
    FlatDtdDataSet.write(all, new FileOutputStream("flat/all.dtd"));
    XmlDataSet.write(all, new FileOutputStream("full.xml"));
    CsvDataSetWriter.write(all, new File("csv"));
  }
}
