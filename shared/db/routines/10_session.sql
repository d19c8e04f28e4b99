-- Locks and settings. They are functions because a bare SET would pin an RDS Proxy connection.

-- Takes a lock until the transaction ends, or fails with lock_not_available. Only eight may wait for one lock, so
-- that one client's queue cannot use up the connections, or the functions, that other clients need.
CREATE OR REPLACE FUNCTION take_lock(name text, patience_ms integer) RETURNS void
LANGUAGE plpgsql SET lock_timeout = 0 AS $$
BEGIN
  IF pg_try_advisory_xact_lock(hashtextextended(name, 0)) THEN RETURN; END IF;
  FOR place_in_queue IN 1..8 LOOP
    CONTINUE WHEN NOT pg_try_advisory_xact_lock(hashtextextended(name, place_in_queue));
    PERFORM set_config('lock_timeout', patience_ms::text, true);
    PERFORM pg_advisory_xact_lock(hashtextextended(name, 0));
    RETURN;
  END LOOP;
  RAISE lock_not_available;
END $$;

-- Bounds each later wait of this transaction, for a row or a table too.
CREATE OR REPLACE FUNCTION limit_waits(patience_ms integer) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  PERFORM set_config('lock_timeout', patience_ms::text, true);
END $$;

-- A job's step wants the first few rows of many. Whatever the statistics say, only an index finds them at the same
-- cost in the last step as in the first.
CREATE OR REPLACE FUNCTION plan_by_index() RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  PERFORM set_config('enable_seqscan', 'off', true), set_config('enable_bitmapscan', 'off', true),
          set_config('jit', 'off', true);
END $$;

-- Authentication comes before any tenant is known, so this runs as the owner.
CREATE OR REPLACE FUNCTION describe_client(client uuid)
RETURNS TABLE (partner_id uuid, timezone text, retention_days integer, is_deleted boolean)
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = public, pg_temp AS $$
BEGIN
  RETURN QUERY SELECT c.partner_id, c.timezone, c.retention_days, c.is_deleted FROM clients c WHERE c.id = client;
END $$;

-- Row-level security is checked for each row, and set up anew for each statement. The routines on the busiest paths run
-- as the owner instead: each asks once what the policies would ask, and then touches only that client's rows.
CREATE OR REPLACE FUNCTION may_reach(client uuid) RETURNS boolean LANGUAGE plpgsql STABLE AS $$
BEGIN
  RETURN session_user = current_user OR EXISTS (
    SELECT FROM clients WHERE id = client AND NOT is_deleted AND partner_id = scope_partner()
      AND coalesce(id = ANY (scope_clients()), true));
END $$;
