-- Deletes a deleted client for good. Row-level security hides all that it has, so these run as the owner.

CREATE OR REPLACE FUNCTION count_users_to_purge(client uuid) RETURNS bigint
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = public, pg_temp AS $$
  SELECT count(*) FROM users
  WHERE client_id = (SELECT id FROM clients WHERE id = client AND is_deleted AND partner_id = scope_partner())
$$;

-- Works for about a quarter of a second: digests and people first, then the apps' sums, and last the client with its jobs.
CREATE OR REPLACE FUNCTION purge_some(client uuid, OUT users_purged integer, OUT is_gone boolean)
LANGUAGE plpgsql SECURITY DEFINER SET search_path = public, pg_temp SET enable_seqscan = off AS $$
DECLARE
  time_up CONSTANT timestamptz := clock_timestamp() + interval '250 ms';
  person uuid;
  oldest date;
BEGIN
  IF NOT EXISTS (SELECT FROM clients WHERE id = client AND is_deleted AND partner_id = scope_partner()) THEN
    RAISE insufficient_privilege;
  END IF;
  users_purged := 0;
  is_gone := false;

  FOR oldest IN SELECT month FROM digested_months WHERE client_id = client LOOP
    PERFORM forget_digests(client, ARRAY[oldest]);
    IF clock_timestamp() > time_up THEN RETURN; END IF;
  END LOOP;

  LOOP
    SELECT id INTO person FROM users WHERE client_id = client LIMIT 1 FOR UPDATE;
    EXIT WHEN NOT FOUND;
    DELETE FROM usage_ledger WHERE user_id = person;
    DELETE FROM app_usage_reports WHERE client_id = client AND user_id = person;
    DELETE FROM usage_user_months WHERE user_id = person;
    DELETE FROM heartbeats WHERE user_id = person;
    DELETE FROM heartbeat_days WHERE user_id = person;
    DELETE FROM users WHERE id = person;
    users_purged := users_purged + 1;
    IF clock_timestamp() > time_up THEN RETURN; END IF;
  END LOOP;

  LOOP
    SELECT min(day) INTO oldest FROM usage_app_days WHERE client_id = client;
    EXIT WHEN oldest IS NULL;
    DELETE FROM usage_app_days WHERE client_id = client AND day < oldest + 31;
    IF clock_timestamp() > time_up THEN RETURN; END IF;
  END LOOP;

  DELETE FROM usage_app_months WHERE client_id = client;
  DELETE FROM usage_watch_days WHERE client_id = client;
  DELETE FROM unmatched_signals WHERE client_id = client;
  DELETE FROM usage_sources WHERE client_id = client;
  DELETE FROM app_history WHERE app_id = ANY (ARRAY(SELECT id FROM apps WHERE client_id = client));
  DELETE FROM apps WHERE client_id = client;
  DELETE FROM departments WHERE client_id = client;
  DELETE FROM devices WHERE client_id = client;
  DELETE FROM enrollment_tokens WHERE client_id = client;
  DELETE FROM erased_user_keys WHERE client_id = client;
  DELETE FROM jobs WHERE client_id = client;
  DELETE FROM clients WHERE id = client;
  is_gone := true;
END $$;
