SELECT * FROM change_history WHERE run_id = (SELECT max(run_id) FROM runs)
