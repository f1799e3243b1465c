using System.Diagnostics;
using Npgsql;

namespace AuctionPlatform.Server.Cluster;

/// <summary>
/// The cluster's members in PostgreSQL. One version number guards every change, so all nodes see the same history.
/// </summary>
internal sealed class MembershipStore(NpgsqlDataSource database)
{
    private const int CommandTimeoutSeconds = 5;

    // Orleans backs off for up to a minute after a few errors, and would then notice a death that late.
    private static readonly TimeSpan ReadTimeout = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan ReadPause = TimeSpan.FromMilliseconds(250);

    /// <summary>Waits out a short outage of the database.</summary>
    public async Task<MembershipTableData> ReadAsync(CancellationToken cancel)
    {
        var began = Stopwatch.GetTimestamp();
        while (true)
        {
            try
            {
                return await ReadOnceAsync(cancel);
            }
            catch (NpgsqlException error) when (error.IsTransient && Stopwatch.GetElapsedTime(began) < ReadTimeout)
            {
                await Task.Delay(ReadPause, cancel);
            }
        }
    }

    /// <summary>Stores the member and moves to the next version, unless another change got there first.</summary>
    public async Task<bool> TryWriteAsync(MembershipEntry member, TableVersion next, CancellationToken cancel)
    {
        var votes = member.SuspectTimes ?? [];
        await using var command = Command(
            """
            with won as (update auction.cluster_version set version = $1 where version = $1 - 1 returning version)
            insert into auction.cluster_members as old (address, status, gateway_port, name, host, suspected_by, suspected_at, started_at, alive_at)
            select $2, $3, $4, $5, $6, $7, $8, $9, $10 from won
            on conflict (address) do update set
                status = excluded.status, suspected_by = excluded.suspected_by, suspected_at = excluded.suspected_at,
                alive_at = greatest(old.alive_at, excluded.alive_at)
            """,
            next.Version,
            member.SiloAddress.ToParsableString(),
            member.Status.ToString(),
            member.ProxyPort,
            member.SiloName,
            member.HostName,
            votes.Select(vote => vote.Item1.ToParsableString()).ToArray(),
            votes.Select(vote => vote.Item2).ToArray(),
            member.StartTime,
            member.IAmAliveTime
        );
        return await command.ExecuteNonQueryAsync(cancel) == 1;
    }

    public async Task DeclareDeadAsync(SiloAddress silo, SiloAddress witness, CancellationToken cancel)
    {
        // A lost write means that another one won, so the loop ends when the other nodes' changes do.
        while (true)
        {
            var table = await ReadAsync(cancel);
            if (table.TryGet(silo)?.Item1 is not { Status: not SiloStatus.Dead } member)
            {
                return;
            }

            member.Status = SiloStatus.Dead;
            member.AddSuspector(witness, DateTime.UtcNow);
            await TryWriteAsync(member, table.Version.Next(), cancel);
        }
    }

    /// <summary>
    /// Shows that this silo is connected, by a lock that ends with its connections, and finds the active silos that
    /// hold no such lock. Those of release 1.0.0 never do, and are left out.
    /// </summary>
    public async Task<(int Version, SiloAddress[] Disconnected)> CallRollAsync(
        SiloAddress self,
        CancellationToken cancel
    )
    {
        await using var command = Command(
            """
            select version,
              array(
                select address from auction.cluster_members
                where case when status = 'Active' and address <> $1 and name like '%/%'
                  then pg_try_advisory_xact_lock(hashtext('auction.silo'), hashtext(address)) end),
              pg_try_advisory_lock_shared(hashtext('auction.silo'), hashtext($1))
            from auction.cluster_version
            """,
            self.ToParsableString()
        );
        await using var row = await command.ExecuteReaderAsync(cancel);
        await row.ReadAsync(cancel);
        var disconnected = await row.GetFieldValueAsync<string[]>(1, cancel);
        return (row.GetInt32(0), Array.ConvertAll(disconnected, SiloAddress.FromParsableString));
    }

    public async Task MarkAliveAsync(MembershipEntry member, CancellationToken cancel)
    {
        await using var command = Command(
            "update auction.cluster_members set alive_at = $2 where address = $1",
            member.SiloAddress.ToParsableString(),
            member.IAmAliveTime
        );
        try
        {
            await command.ExecuteNonQueryAsync(cancel);
        }
        catch (PostgresException refusal) when (refusal.SqlState == PostgresErrorCodes.ReadOnlySqlTransaction)
        {
            // A connection that opened while the database was read-only stays so.
            database.Clear();
            throw;
        }
    }

    public async Task DeleteDeadAsync(DateTimeOffset before, CancellationToken cancel)
    {
        await using var command = Command(
            "delete from auction.cluster_members where status = 'Dead' and alive_at < $1 and $1 > all (suspected_at)",
            before.UtcDateTime
        );
        await command.ExecuteNonQueryAsync(cancel);
    }

    public async Task DeleteAllAsync(CancellationToken cancel)
    {
        await using var command = Command("delete from auction.cluster_members");
        await command.ExecuteNonQueryAsync(cancel);
    }

    private static MembershipEntry ReadMember(NpgsqlDataReader row) =>
        new()
        {
            SiloAddress = SiloAddress.FromParsableString(row.GetString(1)),
            Status = Enum.Parse<SiloStatus>(row.GetString(2)),
            ProxyPort = row.GetInt32(3),
            SiloName = row.GetString(4),
            HostName = row.GetString(5),
            SuspectTimes =
            [
                .. row.GetFieldValue<string[]>(6)
                    .Select(SiloAddress.FromParsableString)
                    .Zip(row.GetFieldValue<DateTime[]>(7), Tuple.Create),
            ],
            StartTime = row.GetDateTime(8),
            IAmAliveTime = row.GetDateTime(9),
        };

    private async Task<MembershipTableData> ReadOnceAsync(CancellationToken cancel)
    {
        await using var command = Command(
            """
            select version, address, status, gateway_port, name, host, suspected_by, suspected_at, started_at, alive_at
            from auction.cluster_version left join auction.cluster_members on true
            """
        );
        await using var rows = await command.ExecuteReaderAsync(cancel);
        var version = 0;
        var members = new List<MembershipEntry>();
        while (await rows.ReadAsync(cancel))
        {
            version = rows.GetInt32(0);
            if (!await rows.IsDBNullAsync(1, cancel))
            {
                members.Add(ReadMember(rows));
            }
        }

        // The table's version stands for each row's tag too: no row changes without it.
        var tag = $"v{version}";
        return new MembershipTableData(
            [.. members.Select(member => Tuple.Create(member, tag))],
            new TableVersion(version, tag)
        );
    }

    private NpgsqlCommand Command(string sql, params object[] values)
    {
        var command = database.CreateCommand(sql);
        command.CommandTimeout = CommandTimeoutSeconds;
        command.Parameters.AddRange(values.Select(value => new NpgsqlParameter { Value = value }).ToArray());
        return command;
    }
}
