"""The reference: one DuckDB query that reads physician lines, slices them, drops redeliveries and denials, and sums."""

import sys
from pathlib import Path

import duckdb

QUERY = """
with sliced as (
    select
        substring(line, 1, 23) as claim_line,
        substring(line, 24, 11) as beneficiary,
        substring(line, 88, 7) as month,
        cast(substring(line, 103, 15) as decimal(18, 2)) as amount,
        trim(substring(line, 146, 2)) as denial,
        trim(substring(line, 148, 2)) as processing,
        trim(substring(line, 150, 2)) as adjustment,
        substring(line, 152, 10) as effective
    from read_csv($files, columns = {'line': 'varchar'}, header = false, delim = '\t', quote = '', auto_detect = false)
),
kept as (
    select distinct on (claim_line, adjustment, effective) * from sliced
),
summed as (
    select beneficiary, month, sum(if(adjustment = '1', -amount, amount)) as amount
    from kept
    where denial <> '0' and denial not between 'D' and 'Y' and processing in ('A', 'R', 'S')
    group by beneficiary, month
)
select count(*), sum(amount) from summed
"""

if __name__ == "__main__":
    files = [str(path) for path in Path(sys.argv[1]).rglob("*.ZC5*")]
    print(duckdb.execute(QUERY, {"files": files}).fetchall())
