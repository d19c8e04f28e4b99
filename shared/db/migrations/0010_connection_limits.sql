-- However many functions run, they leave the server connections to spare. One that finds none answers 503.
ALTER ROLE sightline_app CONNECTION LIMIT 500;
-- A request that runs out of time closes its socket. Without this, its query would keep running, and keep its locks.
ALTER ROLE sightline_app SET client_connection_check_interval = '1s';
