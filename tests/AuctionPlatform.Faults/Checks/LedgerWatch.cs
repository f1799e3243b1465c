using System.Text;
using System.Text.Json.Nodes;
using AuctionPlatform.Audit;
using AuctionPlatform.Faults.Rig;

namespace AuctionPlatform.Faults.Checks;

/// <summary>
/// Keeps every checkpoint of the server's ledger that it can get, and at the end holds those and the database's events
/// against the leaves.
/// </summary>
internal sealed class LedgerWatch : IAsyncDisposable
{
    // Which events must have a leaf, worked out from the rows alone. A bill or a series has one for each commit.
    private const string Expected = """
        select coalesce(array_agg(stream_id || ' ' || version), '{}') from auction.mt_events
        where type in ('round_settled', 'round_pack_ended', 'round_cancelled', 'account_changed', 'draws_stored')
          or (type = 'round_opened' and (data ->> 'entry')::json ->> 'bidsFrom' = 'bidders')
           or seq_id in (select max(seq_id) from auction.mt_events 
                where type in ('bill_entered', 'series_entered', 'series_summed') group by stream_id, timestamp)
        """;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan AttemptTimeout = TimeSpan.FromSeconds(2);

    private readonly Testbed _bed;
    private readonly Api _api;
    private readonly List<string> _checkpoints = [];
    private readonly Task _working;
    private volatile bool _finishing;

    /// <param name="bed">The cluster.</param>
    /// <param name="api">Its API.</param>
    /// <param name="addsLeaves">
    /// Whether to keep making instant rounds and account changes too, so that faults hit them.
    /// </param>
    public LedgerWatch(Testbed bed, Api api, bool addsLeaves)
    {
        (_bed, _api) = (bed, api);
        _working = Task.WhenAll(WatchAsync(), addsLeaves ? AddLeavesAsync() : Task.CompletedTask);
    }

    public string Summary { get; private set; } = "";

    /// <summary>Stops watching, and returns the broken promises. Nothing else may be writing.</summary>
    public async Task<List<string>> CheckAsync()
    {
        await DisposeAsync();
        var key = VerifierKey.Parse((await _api.AsOperatorAsync(HttpMethod.Get, "/v1/log-key")).Text);
        _checkpoints.Add((await _api.AsOperatorAsync(HttpMethod.Get, "/v1/ledger/checkpoint")).Text);

        // A request that was given up may still commit, so every leaf must lie between two readings of the events.
        var before = await _bed.QueryAsync<string[]>(Expected);
        var leaves = await ReadLeavesAsync();
        var after = await _bed.QueryAsync<string[]>(Expected);

        var sizes = _checkpoints.Select(note => key.OpenLedger(note).Size).Distinct().Count();
        Summary =
            $"The ledger has {leaves.Count} leaves, and served {_checkpoints.Count} checkpoints of {sizes} sizes.";
        return [.. CheckpointViolations(key, leaves), .. LeafViolations(leaves, before, after)];
    }

    public async ValueTask DisposeAsync()
    {
        _finishing = true;
        await _working;
    }

    private static IEnumerable<string> LeafViolations(List<string> leaves, string[] before, string[] after)
    {
        var events = leaves.Select(text => JsonNode.Parse(text)!).Select(EventOf).ToList();
        var twice = events.CountBy(name => name).Where(count => count.Value > 1).Select(count => count.Key);
        var backwards = events
            .GroupBy(name => name.Stream, name => name.Size)
            .Where(sizes => !sizes.SequenceEqual(sizes.Order()));
        var names = events.ConvertAll(name => $"{name.Stream} {name.Size}");
        return
        [
            .. twice.Select(name => $"The ledger has {name} more than once."),
            .. backwards.Select(sizes => $"The ledger has the leaves of {sizes.Key} out of order."),
            .. before.Except(names).Select(name => $"The ledger lacks {name}."),
            .. names.Except(after).Select(name => $"The ledger has {name}, which was never stored."),
        ];

        static (string Stream, int Size) EventOf(JsonNode leaf) =>
            ((string?)leaf["account"] ?? $"round/{leaf["round"]}", (int)leaf["size"]!);
    }

    // Checkpoints that are all prefixes of one tree, and never shrink, each extend every earlier one.
    private IEnumerable<string> CheckpointViolations(VerifierKey key, List<string> leaves)
    {
        var tree = new MerkleTree();
        leaves.ForEach(leaf => tree.Append(Encoding.UTF8.GetBytes(leaf)));
        var previous = 0L;
        foreach (var (_, size, root) in _checkpoints.Select(key.OpenLedger))
        {
            if (size < previous)
            {
                yield return $"A checkpoint of {size} leaves was served after one of {previous}.";
            }

            if (size > tree.Size || !root.Span.SequenceEqual(tree.RootAt((int)size)))
            {
                yield return $"The final ledger does not extend a checkpoint of {size} leaves.";
            }

            previous = size;
        }
    }

    private async Task<List<string>> ReadLeavesAsync()
    {
        List<string> leaves = [];
        for (var after = ""; after is not null; )
        {
            var page = (await _api.AsOperatorAsync(HttpMethod.Get, $"/v1/ledger/entries?limit=1000{after}")).Json;
            leaves.AddRange(page["items"]!.AsArray().Select(item => (string)item!["entry"]!));
            after = page["next"] is { } next ? $"&after={next}" : null;
        }

        return leaves;
    }

    private async Task WatchAsync()
    {
        while (!_finishing)
        {
            if (await TryAsync(HttpMethod.Get, "/v1/ledger/checkpoint") is { Succeeded: true } reply)
            {
                _checkpoints.Add(reply.Text);
            }

            await Task.Delay(Pause);
        }
    }

    // No call is repeated, so many end with nobody knowing whether they were stored.
    private async Task AddLeavesAsync()
    {
        var goods = new[] { new { id = "good", weight = 1 } };
        var bids = new[] { new { bidder = "walk-in", amount = "1" } };
        for (var number = 0; !_finishing; number++)
        {
            var id = $"ledger-{number}";
            await TryAsync(
                HttpMethod.Post,
                "/v1/rounds",
                new
                {
                    id,
                    goods,
                    bids,
                }
            );
            await TryAsync(HttpMethod.Post, "/v1/bidders", new { id });
            await TryAsync(HttpMethod.Post, $"/v1/bidders/{id}/key");
            await Task.Delay(Pause);
        }
    }

    private Task<Reply?> TryAsync(HttpMethod method, string path, object? body = null) =>
        _api.TryAsync(new(method, path, _bed.OperatorKey, body), AttemptTimeout);
}
