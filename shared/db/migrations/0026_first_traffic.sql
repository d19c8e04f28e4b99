-- With the last day, it says which periods the contacts that had no person may fall in. Null is "unknown".
ALTER TABLE app_evidence ADD first_unattributed_date date;
