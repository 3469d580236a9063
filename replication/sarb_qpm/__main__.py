from replication.common import run_steps
from replication.sarb_qpm.description import description
from replication.sarb_qpm.estimation import posterior, predictive
from replication.sarb_qpm.forecasts import forecasts
from replication.sarb_qpm.history import alternative_rules, decomposition, hold, pass_through

if __name__ == "__main__":
    run_steps(description, posterior, predictive, pass_through, forecasts, decomposition, alternative_rules, hold)
