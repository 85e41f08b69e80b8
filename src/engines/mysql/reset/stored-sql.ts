/** MySQL takes no message longer than this. */
const MESSAGE_LENGTH = 128;

/** Raises the value of the expression `text`. The procedure declares `problem`. */
export function raise(text: string): string {
  return `SET problem = LEFT(${text}, ${MESSAGE_LENGTH}); SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = problem;`;
}

/** Runs the statement that the expression `text` gives. */
export function run(text: string): string {
  return `SET @dbrig_sql = ${text}; PREPARE dbrig_step FROM @dbrig_sql; EXECUTE dbrig_step; DEALLOCATE PREPARE dbrig_step;`;
}

/** Runs `body` for each row of `query`, whose columns are fetched into the variables `into`. */
export function forEach(query: string, into: string, body: string): string {
  return `BEGIN
    DECLARE done BOOLEAN DEFAULT FALSE;
    DECLARE found_rows CURSOR FOR ${query};
    OPEN found_rows;
    each_row: LOOP
      BEGIN
        DECLARE CONTINUE HANDLER FOR NOT FOUND SET done = TRUE;
        FETCH found_rows INTO ${into};
      END;
      IF done THEN LEAVE each_row; END IF;
      ${body}
    END LOOP;
  END;`;
}
