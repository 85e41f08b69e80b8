# First: mvn dependency:copy -Dartifact=org.hsqldb:hsqldb:2.7.4 -DoutputDirectory=lib
#        mvn dependency:copy -Dartifact=org.hsqldb:sqltool:2.7.4 -DoutputDirectory=lib
databases:
  hsqldb:
    image: eclipse-temurin:17-jre
    engine: generic
    username: SA
    files:
      /opt/hsqldb: lib
      /etc/sqltool.rc: sqltool.rc
    command: >
      java -cp /opt/hsqldb/* org.hsqldb.server.Server
      --dbname.0 {database} --database.0 mem:{database};user={username};password={password}
    ports: 9001
    wait:
      log: is online on port 9001
    client: >
      java -cp /opt/hsqldb/* -Ddatabase={database} -Dusername={username} -Dpassword={password}
      org.hsqldb.cmdline.SqlTool --rcFile=/etc/sqltool.rc --autoCommit local -
    migrations: schema.sql
    jdbc-url: jdbc:hsqldb:hsql://{host}:{port}/{database}
