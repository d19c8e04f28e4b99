-- However many functions run, they leave the server connections to spare. One that finds none answers 503.
ALTER ROLE sightline_app CONNECTION LIMIT 500;
