-- Notes which rows a statement wrote, for the tables whose locator has this name and position. It must never fail, so it
-- first looks whether the column is still there. Past a limit, comparing the whole table is quicker.
CREATE OR REPLACE FUNCTION {{function}}() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $track$
DECLARE written text[];
BEGIN
  IF (pg_identify_object_as_address('pg_class'::regclass, TG_RELID, {{position}})).object_names[3] = {{text}} THEN
    IF TG_OP = 'INSERT' THEN
      written := ARRAY(SELECT t.{{column}}::text FROM after t LIMIT {{limit}});
    ELSIF TG_OP = 'DELETE' THEN
      written := ARRAY(SELECT t.{{column}}::text FROM before t LIMIT {{limit}});
    ELSE
      written := ARRAY(SELECT t.{{column}}::text FROM before t UNION ALL SELECT t.{{column}}::text FROM after t LIMIT {{limit}});
    END IF;
    IF cardinality(written) = 0 THEN RETURN NULL; END IF;
  END IF;
  INSERT INTO dbrig.changes VALUES (TG_RELID, false, CASE WHEN cardinality(written) < {{limit}} THEN written END);
  RETURN NULL;
END $track$
