-- Puts one table's seeded rows back. `in_writes` is the number of rows written to it since it last had them, if known.
CREATE PROCEDURE {{procedure}} (in_id INT, in_writes BIGINT) MODIFIES SQL DATA BEGIN
  DECLARE v_path, v_tail, v_remove, v_insert MEDIUMTEXT;
  DECLARE v_size, own_writes BIGINT DEFAULT 0;
  SELECT size, path, tail_step, remove_step, insert_step INTO v_size, v_path, v_tail, v_remove, v_insert
  FROM {{tables}} WHERE id = in_id;

  -- A temporary table of the same name would take the writes. Creating one fails if the caller has it.
  SET @dbrig_table = v_path;
  CALL {{run}}(CONCAT('CREATE TEMPORARY TABLE ', v_path, ' (n INT PRIMARY KEY) ENGINE = MEMORY'), own_writes);
  CALL {{run}}(CONCAT('DROP TEMPORARY TABLE ', v_path), own_writes);

  -- Each new row took a write. If that accounts for all of them and no row is missing, no seeded row was touched.
  SET @dbrig_whole = FALSE;
  IF v_tail IS NOT NULL AND in_writes > 0 THEN
    CALL {{run}}(v_tail, own_writes);
    IF own_writes = in_writes THEN
      CALL {{run}}(CONCAT('SET @dbrig_whole = (SELECT COUNT(*) FROM ', v_path, ') = ', v_size), own_writes);
    END IF;
  END IF;
  IF NOT @dbrig_whole THEN
    CALL {{run}}(v_remove, own_writes);
    CALL {{run}}(v_insert, own_writes);
    SET @dbrig_compared = CONCAT_WS(',', @dbrig_compared, in_id);
  END IF;

  -- The server's count is not read again, which could hide a write of another connection.
  UPDATE {{tables}} SET writes = writes + own_writes WHERE id = in_id;
END
