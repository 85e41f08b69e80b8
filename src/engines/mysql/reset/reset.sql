-- The body of dbrig_reset(). procedure.ts supplies the parameters. A cursor's rows are read when it opens.
CREATE PROCEDURE {{procedure}} () MODIFIES SQL DATA BEGIN
  DECLARE v_id, error_number, altered_count INT DEFAULT 0;
  DECLARE v_schema, v_name {{name_type}};
  DECLARE v_step, problem, altered, suspects, written, counters MEDIUMTEXT;
  DECLARE v_number, v_writes, unused BIGINT;
  DECLARE is_altered, is_moved, is_suspect, done BOOLEAN DEFAULT FALSE;
  DECLARE began, v_time, horizon DATETIME(6);
  {{variables}}

  -- ALTER TABLE renews a table's creation time, and can change its rows even if it ends on the same definition.
  DECLARE surveyed CURSOR FOR {{survey}};
  DECLARE redefined CURSOR FOR
    SELECT id, schema_name, name, digest, probe, probed FROM {{tables}} WHERE FIND_IN_SET(id, altered);
  DECLARE renewed CURSOR FOR
    SELECT id, n FROM {{tables}} LEFT JOIN ({{identities}}) present USING (label)
    WHERE tracked AND (n IS NULL OR NOT n <=> identity);
  DECLARE changed CURSOR FOR
    SELECT id, COALESCE(n, 0), COALESCE(n, 0) - writes, NOT tracked OR FIND_IN_SET(id, suspects)
    FROM {{tables}} LEFT JOIN ({{writes}}) present USING (label)
    WHERE NOT tracked OR FIND_IN_SET(id, suspects) OR NOT writes <=> COALESCE(n, 0);
  -- A cascade counts as no write, but sets the time of its table's last change.
  DECLARE cascaded CURSOR FOR {{cascaded}};
  DECLARE moved CURSOR FOR
    SELECT id, counter_step FROM {{tables}} WHERE FIND_IN_SET(id, counters);

  DECLARE CONTINUE HANDLER FOR NOT FOUND SET done = TRUE;
  DECLARE EXIT HANDLER FOR SQLEXCEPTION BEGIN
    -- Warnings may come before it, and MariaDB's notes on the calling lines after.
    GET DIAGNOSTICS v_id = NUMBER;
    REPEAT
      GET DIAGNOSTICS CONDITION v_id error_number = MYSQL_ERRNO, problem = MESSAGE_TEXT;
      SET v_id = v_id - 1;
    UNTIL error_number <> 4094 OR v_id < 1 END REPEAT;
    ROLLBACK AND NO CHAIN NO RELEASE;
    -- MySQL takes no message longer than 128 characters.
    SET problem = LEFT(CASE error_number
      WHEN 1205 THEN 'dbrig_reset() timed out after {{wait}} s, blocked by an open transaction on another connection. End it, or run `dbrig reset`.'
      WHEN 1050 THEN CONCAT('dbrig_reset() cannot reach ', LEFT(REPLACE(SUBSTRING_INDEX(@dbrig_table, '`.`', -1), '`', ''), 30),
        ': a temporary table hides it. Drop that, or run `dbrig reset`.')
      ELSE CONCAT('dbrig_reset() failed: ', LEFT(problem, 85), '. Run `dbrig reset`.') END, 128);
    {{abandon}}
    {{leave}};
    SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = problem;
  END;

  COMMIT AND NO CHAIN NO RELEASE;
  {{enter}};
  SET began = SYSDATE(6);
  {{begin}}

  -- If the server's count of these writes is not dbrig's, its counts are off or were cleared, and no table is trusted.
  START TRANSACTION;
  UPDATE {{state}} SET turns = turns + 1;
  SET v_number = ({{own_writes}});
  IF NOT v_number <=> (SELECT turns FROM {{state}}) THEN
    UPDATE {{tables}} SET writes = NULL;
    UPDATE {{state}} SET turns = COALESCE(v_number, 0) + 1, flips = flips + 1;
  END IF;
  COMMIT AND NO CHAIN NO RELEASE;

  SET TRANSACTION ISOLATION LEVEL REPEATABLE READ;
  START TRANSACTION;
  SELECT turns INTO unused FROM {{state}} FOR UPDATE;

  OPEN surveyed;
  survey: LOOP
    SET done = FALSE;
    FETCH surveyed INTO v_id, v_name, v_time, is_altered, is_moved;
    IF done THEN LEAVE survey; END IF;
    IF v_id IS NULL THEN
      SET problem = CONCAT('the schema changed (table ', v_name, ')');
      SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = problem;
    END IF;
    IF is_altered THEN SET altered = CONCAT_WS(',', altered, v_id), altered_count = altered_count + 1; END IF;
    IF is_moved THEN SET counters = CONCAT_WS(',', counters, v_id); END IF;
    UPDATE {{tables}} SET settled = IF(v_time < began - {{settling}}, v_time, NULL) WHERE id = v_id;
  END LOOP;
  SET suspects = altered, v_name = NULL;

  IF altered_count > {{many}} THEN
    SELECT name INTO v_name FROM {{tables}} kept LEFT JOIN ({{all_digests}}) present USING (schema_name, name)
    WHERE NOT kept.digest <=> present.digest LIMIT 1;
  END IF;
  IF altered_count > 0 AND v_name IS NULL THEN
    OPEN redefined;
    definitions: LOOP
      SET done = FALSE, v_name = NULL;
      FETCH redefined INTO v_id, v_schema, v_name, v_number, v_step, v_writes;
      IF done THEN LEAVE definitions; END IF;
      IF altered_count <= {{many}} THEN
        IF NOT {{table_digest}}(v_schema, v_name) <=> v_number THEN LEAVE definitions; END IF;
      END IF;
      IF v_step IS NOT NULL THEN
        CALL {{run}}(CONCAT('SET @dbrig_table = (', v_step, ')'), unused);
        IF NOT @dbrig_table <=> v_writes THEN LEAVE definitions; END IF;
      END IF;
    END LOOP;
  END IF;
  IF v_name IS NOT NULL THEN
    SET problem = CONCAT('the schema changed (table ', v_name, ')');
    SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = problem;
  END IF;
  IF NOT no_ddl THEN
    IF {{schema_digest}}() <> (SELECT digest FROM {{state}}) THEN
      SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = 'the schema changed';
    END IF;
  END IF;
  IF {{history_digest}}() <> (SELECT history FROM {{state}}) THEN
    SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = 'a system-versioned table changed, and its history cannot be put back';
  END IF;

  IF NOT no_locks THEN
    DO 0;
    {{await_locks}}
  END IF;
  IF NOT no_truncate THEN
    OPEN renewed;
    identities: LOOP
      SET done = FALSE;
      FETCH renewed INTO v_id, v_number;
      IF done THEN LEAVE identities; END IF;
      SET suspects = CONCAT_WS(',', suspects, v_id);
      UPDATE {{tables}} SET identity = v_number WHERE id = v_id;
    END LOOP;
  END IF;

  -- Uncommitted writes are counted too, and restoring their table waits for them.
  OPEN changed;
  changes: LOOP
    SET done = FALSE;
    FETCH changed INTO v_id, v_number, v_writes, is_suspect;
    IF done THEN LEAVE changes; END IF;
    UPDATE {{tables}} SET writes = v_number WHERE id = v_id;
    CALL {{restore}}(v_id, IF(is_suspect, NULL, v_writes));
  END LOOP;

  -- Only a table that was compared can have lost or changed a seeded row.
  SELECT GROUP_CONCAT(DISTINCT reached) INTO written FROM {{reach}}
  WHERE FIND_IN_SET(table_id, @dbrig_compared) AND NOT FIND_IN_SET(reached, @dbrig_compared);
  IF written IS NOT NULL THEN
    -- That time is in whole seconds, and on MariaDB it is the start of the transaction. Any later change is after this.
    SELECT LEAST(CONVERT_TZ(MIN(trx_started), 'SYSTEM', '+00:00'), began - {{settling}}) INTO horizon
    FROM information_schema.innodb_trx;
    OPEN cascaded;
    cascades: LOOP
      SET done = FALSE;
      FETCH cascaded INTO v_id, v_time;
      IF done THEN LEAVE cascades; END IF;
      CALL {{restore}}(v_id, NULL);
      UPDATE {{tables}} SET updated = IF(v_time < horizon OR v_time = {{never}}, v_time, NULL) WHERE id = v_id;
    END LOOP;
  END IF;
  COMMIT AND NO CHAIN NO RELEASE;

  -- Counters come after the commit, because ALTER TABLE would commit anyway.
  OPEN moved;
  lowering: LOOP
    SET done = FALSE;
    FETCH moved INTO v_id, v_step;
    IF done THEN LEAVE lowering; END IF;
    {{lower_counter}}
  END LOOP;
  {{sequences}}
  {{finish}}
  COMMIT AND NO CHAIN NO RELEASE;
  {{leave}};
END
