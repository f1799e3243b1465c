using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Security.Cryptography;
using System.Text.Json.Nodes;
using AuctionPlatform.Client;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Faults.Rig;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Testing;
using Npgsql;

namespace AuctionPlatform.Faults.Scenarios;

/// <summary>Prunes a history while the command, the node and PostgreSQL are killed in turn, and then erases a bidder.</summary>
internal sealed class Retention(Testbed bed, TextWriter output) : IDisposable
{
    private const int Bidders = 50;
    private const int BidsInRound = 10;
    private const int Advertisers = 4;
    private const string Series = "search";
    private const int CallsAtOnce = 32;
    private const double MostRegrowth = 0.33;
    private const string Name = "Wilhelmina Quarrington";
    private const string Address = "wilhelmina@quarrington.example";

    private readonly Scratch _files = new();
    private readonly AuctionClient _node = new(bed.Front.Url, bed.OperatorKey) { RetryFor = Wait.Timeout };
    private readonly ConcurrentDictionary<string, Exact> _owed = new();
    private readonly List<string> _violations = [];
    private string[] _prune = [];
    private int _rounds;

    private string Archive => _files.PathOf("archive");

    public void Dispose() => _files.Dispose();

    public async Task<IReadOnlyCollection<string>> RunAsync(int rounds)
    {
        bed.Front.Flags = ["--keep-days", "0"];
        await bed.Front.StartAsync();
        await _node.CreateAccountAsync(Role.Bidder, new("bidder-0", Name) { Email = Address });
        await CreateSeriesAsync();
        var key = await _node.GetLogKeyAsync();
        var empty = await SizeAsync();
        await PlayAsync(rounds);
        var full = await SizeAsync();

        _prune = ["prune", "--before", $"{DateTimeOffset.UtcNow:O}", "--log-key", key, "--output", Archive];
        await KillEachStepAsync(rounds);
        var hash = Convert.ToHexStringLower(SHA256.HashData(await File.ReadAllBytesAsync(Archive)));
        Require((await _node.GetPruneStatusAsync()).Latest?.Archive == hash, "The ledger lacks the archive's hash.");
        Require(
            await CountAsync("verified", "draws", "verify", Archive, "--key", key) == 2 * rounds,
            "The archive lacks rounds."
        );
        Require(
            await CountAsync("pruned", "prunedDraws", ["audit", "--log-key", key, .. Calling]) == 2 * rounds,
            "The audit miscounts."
        );

        await PlayAsync(rounds);
        var again = await SizeAsync();
        await output.WriteLineAsync(
            $"{rounds:N0} rounds and as many draws took {(full - empty) >> 20} MB, and their archive {new FileInfo(Archive).Length >> 20} MB. "
                + $"After the prune, as many again took {(again - full) >> 20} MB more."
        );
        Require(again - full < MostRegrowth * (full - empty), "The space was not used again.");
        await CheckTotalsAsync("more rounds");
        await EraseAsync();
        return _violations;
    }

    private string[] Calling => ["--url", $"{bed.Front.Url}", "--key", bed.OperatorKey, "--retry-for", "120"];

    private async Task KillEachStepAsync(int rounds)
    {
        await using (var command = Prune())
        {
            await UntilAsync(command, () =>
                Task.FromResult(Directory.GetFiles(_files.Folder).Any(file => new FileInfo(file).Length > 0))
            );
        }

        await CheckAsync("killing the command as it wrote", mostDeleted: 0);
        await using (var command = Prune())
        {
            await UntilAsync(command, () =>
                Task.FromResult(Directory.GetFiles(_files.Folder).Count(file => new FileInfo(file).Length > 0) > 1)
            );
            await bed.Front.StartAsync();
            await UntilAsync(command, () => Task.FromResult(File.Exists(Archive)));
        }

        await CheckAsync("killing the node as the command wrote, and the command as it verified", mostDeleted: 0);
        await using (var command = Prune())
        {
            await UntilAsync(command, async () => await bed.CountEventsAsync("prune_changed") > 0);
        }

        await Wait.UntilAsync("a batch is being deleted", IsDeletingAsync);
        await bed.Front.StartAsync();
        await CheckAsync("killing the command, and the node inside a batch", rounds);
        await Wait.UntilAsync("a batch is being deleted", IsDeletingAsync);
        await bed.CrashPostgresAsync();
        await Wait.UntilAsync("PostgreSQL is back", bed.Front.Process.IsReadyAsync);
        await CheckAsync("killing PostgreSQL inside a batch", rounds);

        await using (var last = Prune())
        {
            await UntilAsync(last, () => Task.FromResult(false));
            Require(await last.WaitForExitAsync() == 0, $"The last run failed: {last.Output}");
        }

        Require(await CheckAsync("running it to its end", rounds) == rounds, "Some rounds were left.");
        Require(await bed.CountEventsAsync("draws_stored") == 0, "Some draws were left.");
    }

    private NodeProcess Prune() => NodeProcess.StartCommand([.. _prune, .. Calling]);

    // A large archive takes longer than the tests' usual wait.
    private static async Task UntilAsync(NodeProcess command, Func<Task<bool>> holds)
    {
        while (!command.HasExited && !await holds())
        {
            await Task.Delay(20);
        }
    }

    /// <summary>Also true once the prune has finished, as a small one may before it is caught.</summary>
    private Task<bool> IsDeletingAsync() =>
        bed.QueryAsync<bool>(
            """
            select (select count(*) from auction.mt_events where stream_id = 'log/prunes') > 1 or exists (
                select from pg_stat_activity where state = 'active' and query like 'with streams as (delete%')
            """
        );

    /// <summary>Every round must be stored or in the archive. Returns how many are deleted.</summary>
    private async Task<long> CheckAsync(string step, int mostDeleted)
    {
        var deleted = _rounds - await bed.CountEventsAsync("round_packed");
        await output.WriteLineAsync($"After {step}, {deleted:N0} of {_rounds:N0} rounds are deleted.");
        Require(deleted <= mostDeleted && (deleted == 0 || File.Exists(Archive)), $"Rounds were lost by {step}.");
        await CheckTotalsAsync(step);
        return deleted;
    }

    private async Task CheckTotalsAsync(string step)
    {
        await Wait.UntilAsync("the lists are current", async () => !(await _node.GetBillsAsync(new(), limit: 1)).Stale);
        foreach (var (bidder, owed) in _owed)
        {
            var totals = (await _node.GetBillsAsync(new() { Bidder = bidder }, limit: 1)).Totals;
            Require(
                totals is [var only] && Exact.Parse(only.Amount) == owed,
                $"The bill of {bidder} is wrong after {step}."
            );
        }
    }

    private async Task CreateSeriesAsync()
    {
        await _node.CreateSeriesAsync(
            new()
            {
                Id = Series,
                Mechanism = "round-robin",
                Goods = [.. Enumerable.Range(1, Advertisers).Select(slot => new Good($"slot-{slot}", slot))],
            }
        );
        for (var number = 1; number <= Advertisers; number++)
        {
            var advertiser = await _node.CreateBidderAsync($"bidder-{number}");
            await new AuctionClient(bed.Front.Url, advertiser.Key).SetStandingBidAsync(Series, new(number));
        }
    }

    private async Task PlayAsync(int rounds)
    {
        await Parallel.ForAsync(
            _rounds,
            _rounds + rounds,
            new ParallelOptions { MaxDegreeOfParallelism = CallsAtOnce },
            async (number, cancel) =>
            {
                var random = new Random(number);
                var seats = Enumerable.Range(0, BidsInRound);
                var round = await _node.CreateRoundAsync(
                    new()
                    {
                        Mechanism = "round-robin",
                        Goods = [.. seats.Select(seat => new Good($"slot-{seat}", random.Next(1, 1_000)))],
                        Bids =
                        [
                            .. seats.Select(seat => new Bid(
                                $"bidder-{(number + seat) % Bidders}",
                                random.Next(1, 10_000) / 100m
                            )),
                        ],
                    },
                    cancel
                );
                var draw = await _node.DrawAsync(Series, cancel: cancel);
                foreach (var award in round.Outcome!.Awards.Concat(draw.Outcome!.Awards))
                {
                    var charge = Exact.Parse(award.Charge!);
                    _owed.AddOrUpdate(award.Bidder, charge, (_, sum) => sum + charge);
                }
            }
        );
        _rounds += rounds;
    }

    private async Task<long> SizeAsync()
    {
        await Wait.UntilAsync("the lists are current", async () => !(await _node.ListRoundsAsync(limit: 1)).Stale);
        return await bed.QueryAsync<long>("select pg_database_size(current_database())");
    }

    /// <summary>The sum of two numbers in the JSON of a command that must succeed.</summary>
    private async Task<long?> CountAsync(string rounds, string draws, params string[] arguments)
    {
        var began = Stopwatch.GetTimestamp();
        await using var command = NodeProcess.StartCommand([.. arguments, "--json"]);
        await UntilAsync(command, () => Task.FromResult(false));
        var exitCode = await command.WaitForExitAsync();
        await output.WriteLineAsync(
            $"'{arguments[0]}' gave {exitCode} in {Stopwatch.GetElapsedTime(began).TotalSeconds:F0} s."
        );
        var report = exitCode == 0 ? JsonNode.Parse(command.Output) : null;
        return (long?)report?[rounds] + (long?)report?[draws];
    }

    private async Task EraseAsync()
    {
        Require(
            (await CopiesWithNameAsync()).Count == 2,
            "The dump and the backup should have had the name to begin with."
        );
        await _node.EraseAccountAsync(Role.Bidder, "bidder-0");
        _violations.AddRange(
            (await CopiesWithNameAsync()).Select(copy => $"The {copy} still has the name or the address.")
        );
        var sealedParts = await bed.QueryAsync<long>(
            "select count(*) from auction.mt_events where stream_id = 'bidder/bidder-0' and data ? 'secret'"
        );
        Require(sealedParts == 0, "The address is still stored, sealed.");
    }

    private async Task<List<string>> CopiesWithNameAsync()
    {
        await using var backup = NodeProcess.StartCommand([
            "backup",
            _files.PathOf("backup"),
            "--database",
            bed.Front.Database,
        ]);
        Require(await backup.WaitForExitAsync() == 0, $"The backup failed: {backup.Output}");

        var database = new NpgsqlConnectionStringBuilder(bed.Front.Database);
        var port = database.Port.ToString(CultureInfo.InvariantCulture);
        var start = new ProcessStartInfo(
            "pg_dump",
            [
                "-h",
                database.Host!,
                "-p",
                port,
                "-U",
                database.Username!,
                "-f",
                _files.PathOf("dump"),
                database.Database!,
            ]
        );
        start.Environment["PGPASSWORD"] = database.Password;
        using var dump = Process.Start(start)!;
        await dump.WaitForExitAsync();
        Require(dump.ExitCode == 0, "pg_dump failed.");

        string[] copies = ["backup", "dump"];
        return [.. copies.Where(copy => File.ReadLines(_files.PathOf(copy)).Any(IsPersonal))];
    }

    private static bool IsPersonal(string line) =>
        line.Contains(Name, StringComparison.Ordinal) || line.Contains(Address, StringComparison.Ordinal);

    private void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            _violations.Add(otherwise);
        }
    }
}
