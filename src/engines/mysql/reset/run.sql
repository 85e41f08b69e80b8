-- Runs a statement, and adds the rows that it wrote to `total`.
CREATE PROCEDURE {{procedure}} (statement MEDIUMTEXT, INOUT total BIGINT) MODIFIES SQL DATA BEGIN
  SET @dbrig_sql = statement;
  PREPARE dbrig_step FROM @dbrig_sql;
  EXECUTE dbrig_step;
  SET total = total + GREATEST(ROW_COUNT(), 0);
  DEALLOCATE PREPARE dbrig_step;
END
