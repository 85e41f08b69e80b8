CREATE TABLE station (id int PRIMARY KEY, name text, sensors set<text>);
