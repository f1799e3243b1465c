using AuctionPlatform.Audit;
using AuctionPlatform.Client;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Faults.Rig;

/// <summary>
/// Runs one 2-of-3 round after another while the cluster is struck. Just after each deadline, when they are at work,
/// it kills some of the trustees and starts them again. Every other round has round keys, and there it also kills some
/// as they approve the terms and a later deadline.
/// </summary>
internal sealed class TrusteeLoad : IAsyncDisposable
{
    private const int BiddersPerRound = 4;

    // A trustee waits for a node whose clock is ahead by less than this, and keeps evidence against any other.
    private static readonly TimeSpan ToleratedSkew = TimeSpan.FromSeconds(5);

    private readonly Testbed _bed;
    private readonly TrusteeProcess[] _trustees;
    private readonly AuctionClient[] _bidders;
    private readonly Random _random;
    private readonly Dictionary<string, Receipt[]> _rounds = [];
    private readonly List<string> _violations = [];
    private readonly Task _running;
    private volatile bool _isEnding;
    private int _kills;
    private int _withRoundKeys;
    private int _amended;

    // It doubles whenever it was too short, so that a slow machine too gets rounds that open.
    private int _approvalMs = 3_000;

    private TrusteeLoad(Testbed bed, TrusteeProcess[] trustees, IEnumerable<Bidder> bidders, int seed)
    {
        _bed = bed;
        _trustees = trustees;
        _bidders = [.. bidders.Take(BiddersPerRound).Select(bidder => ClientFor(bed, bidder.Key))];
        _random = new(seed);
        _running = Task.Run(RunAsync);
    }

    public string Summary =>
        $"Trustees: {_rounds.Count} rounds, {_rounds.Values.Sum(receipts => receipts.Length)} sealed bids, "
        + $"{_withRoundKeys} rounds opened with round keys, {_amended} of them amended, {_kills} kills.";

    private AuctionClient Host => ClientFor(_bed, _bed.OperatorKey);

    public static async Task<TrusteeLoad> StartAsync(Testbed bed, IEnumerable<Bidder> bidders, int seed)
    {
        var host = ClientFor(bed, bed.OperatorKey);
        var trustees = Enumerable
            .Range(1, 3)
            .Select(seat => TrusteeProcess.StartAsync($"trustee-{seat}", bed.Front.Url, host));
        return new(bed, await Task.WhenAll(trustees), bidders, seed);
    }

    /// <summary>
    /// Ends the load. Every round must then be confirmed by all three, with exactly the bids that were taken.
    /// </summary>
    public async Task<List<string>> CheckAsync()
    {
        _isEnding = true;
        await _running;
        var logKey = VerifierKey.Parse(await Host.GetLogKeyAsync());
        foreach (var (round, receipts) in _rounds)
        {
            await Wait.UntilAsync($"every trustee has confirmed round {round}", async () =>
                (await Host.GetTrusteeProgressAsync(round)).Confirmed.Count == _trustees.Length
            );
            Inspect(round, await Host.GetAuditBundleAsync(round), receipts, logKey);
        }

        if (_bed.Skew < ToleratedSkew)
        {
            // The trustees' folders go with the run, so the evidence itself is shown.
            var evidence = _trustees.SelectMany(trustee => trustee.Evidence).Select(File.ReadAllText);
            _violations.AddRange(evidence.Select(text => $"A trustee accused an honest node, with {text}"));
        }

        return _violations;
    }

    public async ValueTask DisposeAsync()
    {
        _isEnding = true;
        await _running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await Task.WhenAll(_trustees.Select(trustee => trustee.DisposeAsync().AsTask()));
    }

    private static AuctionClient ClientFor(Testbed bed, string key) =>
        new(bed.Front.Url, key) { RetryFor = Wait.Timeout };

    /// <summary>Null if a fault held the call up until the deadline.</summary>
    private static async Task<T?> InTimeAsync<T>(Task<T> call)
        where T : class
    {
        try
        {
            return await call;
        }
        catch (AuctionApiException late)
            when (late.Problem.Code == ErrorCodes.RoundClosed.Name
                || late.Problem.Code == ErrorCodes.DeadlinePassed.Name
            )
        {
            return null;
        }
    }

    private async Task RunAsync()
    {
        for (var number = 1; !_isEnding; number++)
        {
            var hasRoundKeys = number % 2 == 1;
            var open = TimeSpan.FromMilliseconds(_random.Next(3_000, 6_000) + (hasRoundKeys ? _approvalMs : 0));
            var deadline = DateTimeOffset.UtcNow + _bed.Skew + open;
            var terms = new NewRound
            {
                Id = $"trustees-{number}",
                Goods = [new("top", 3), new("side", 2), new("foot", 1)],
                ClosesAt = deadline,
                Trustees = new([.. _trustees.Select(trustee => trustee.Id)], Threshold: 2) { RoundKeys = hasRoundKeys },
            };
            if (await InTimeAsync(Host.CreateRoundAsync(terms)) is not { } round)
            {
                continue;
            }

            if (hasRoundKeys && !await ApproveAsync(round.Id, deadline))
            {
                continue;
            }

            var bids = Array.ConvertAll(_bidders, bidder =>
                InTimeAsync(bidder.BidAsync(round.Id, _random.Next(1, 1000)))
            );
            _rounds[round.Id] = [.. (await Task.WhenAll(bids)).OfType<Receipt>()];
            if (hasRoundKeys)
            {
                await InTimeAsync(Host.AmendAsync(round.Id, new("More time") { ClosesAt = deadline.AddSeconds(2) }));
            }

            var left = Math.Max(0, (deadline - DateTimeOffset.UtcNow).TotalMilliseconds);
            await Task.Delay(TimeSpan.FromMilliseconds(left + _random.Next(1_500)));
            await KillSomeAsync();
        }
    }

    /// <summary>False if faults kept a trustee from approving in time, which cancels the round.</summary>
    private async Task<bool> ApproveAsync(string round, DateTimeOffset deadline)
    {
        await Task.Delay(_random.Next(1_000));
        await KillSomeAsync();
        while (DateTimeOffset.UtcNow < deadline)
        {
            if ((await Host.GetTrusteeProgressAsync(round)).Approved!.Count == _trustees.Length)
            {
                _withRoundKeys++;
                return true;
            }

            await Task.Delay(200);
        }

        _approvalMs = Math.Min(2 * _approvalMs, 48_000);
        return false;
    }

    private async Task KillSomeAsync()
    {
        foreach (var trustee in _trustees)
        {
            if (trustee.LastWords is { } words)
            {
                _violations.Add($"{trustee.Id} exited, though nobody killed it: {words}");
            }

            if (_random.Next(2) == 0)
            {
                _kills++;
                await trustee.RestartAsync();
            }
        }
    }

    private void Inspect(string round, AuditBundle bundle, Receipt[] receipts, VerifierKey logKey)
    {
        try
        {
            TrusteeKey[] keys = [.. _trustees.Select(trustee => TrusteeKey.Parse(trustee.PublicKey))];
            foreach (var receipt in receipts.DefaultIfEmpty())
            {
                BundleVerifier.Verify(bundle, logKey, receipt).RequireTrustees(bundle, keys);
            }
        }
        catch (VerificationException failure)
        {
            _violations.Add($"Round {round} does not verify: {failure.Message}");
        }

        _amended += bundle.Entries.Any(entry => EntryText.Read(entry) is Amended) ? 1 : 0;
        var placed = receipts.OrderBy(receipt => receipt.Index).Select(receipt => receipt.Amount);
        if (!bundle.Openings.Select(opening => opening.Amount).SequenceEqual(placed))
        {
            _violations.Add($"Round {round}: the bids that it opened are not those that it acknowledged.");
        }
    }
}
