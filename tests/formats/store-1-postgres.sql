-- The tables and triggers that format 1 made on PostgreSQL, with no rows.
CREATE TABLE store_format (
	version INTEGER NOT NULL
);
CREATE TABLE entries (
	position BIGINT NOT NULL,
	log TEXT COLLATE "C" NOT NULL,
	number INTEGER NOT NULL,
	time BIGINT NOT NULL,
	actor TEXT NOT NULL,
	kind TEXT NOT NULL,
	body TEXT NOT NULL,
	previous TEXT NOT NULL,
	hash TEXT NOT NULL,
	blobs TEXT NOT NULL,
	summary TEXT NOT NULL,
	seal TEXT NOT NULL,
	PRIMARY KEY (position)
);
CREATE UNIQUE INDEX entries_by_log ON entries (log, number);
CREATE TABLE blobs (
	sha256 TEXT COLLATE "C" NOT NULL,
	content BYTEA NOT NULL,
	PRIMARY KEY (sha256)
);
CREATE TABLE secrets (
	name TEXT COLLATE "C" NOT NULL,
	content BYTEA NOT NULL,
	PRIMARY KEY (name)
);
CREATE TABLE cases (
	number TEXT COLLATE "C" NOT NULL,
	day INTEGER NOT NULL,
	opened BIGINT NOT NULL,
	queued_until BIGINT NOT NULL,
	summary TEXT NOT NULL,
	terms TEXT NOT NULL,
	PRIMARY KEY (number)
);
CREATE INDEX cases_in_queue ON cases (queued_until);
CREATE INDEX cases_by_day ON cases (day, opened, number);
CREATE TABLE terms (
	term TEXT COLLATE "C" NOT NULL,
	day INTEGER NOT NULL,
	opened BIGINT NOT NULL,
	number TEXT COLLATE "C" NOT NULL,
	PRIMARY KEY (term, day, opened, number)
);
CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE EXCEPTION 'the log is append-only'; END $$;
CREATE TRIGGER entries_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON entries FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE TRIGGER blobs_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON blobs FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
