using System.Globalization;
using System.Net;
using AuctionPlatform.Faults.Checks;

namespace AuctionPlatform.Faults.Rig;

/// <summary>
/// Bidders who bid, revise and withdraw without rest, and repeat each request under its idempotency key until it is
/// answered. Every second one sends the precondition, and also withdraws where it has no bid.
/// </summary>
internal sealed class BiddingLoad : IAsyncDisposable
{
    // Shorter than a failover, so that a retry often races the attempt that it replaces.
    private static readonly TimeSpan AttemptTimeout = TimeSpan.FromSeconds(2);

    private readonly Api _api;
    private readonly Ledger _ledger;
    private readonly CancellationTokenSource _abandoned = new();
    private readonly Task _bidding;
    private volatile bool _finishing;

    public BiddingLoad(Api api, Ledger ledger, IEnumerable<Bidder> bidders, IReadOnlyList<Round> rounds, Random seeds)
    {
        _api = api;
        _ledger = ledger;
        _bidding = Task.WhenAll([
            .. bidders.Select(
                (bidder, place) => KeepBiddingAsync(bidder, place % 2 == 0, rounds, new Random(seeds.Next()))
            ),
        ]);
    }

    /// <summary>Places one bid, however many attempts that takes.</summary>
    public Task BidAsync(Round round, Bidder bidder) =>
        SendAsync(Api.Bid(round.Id, bidder, "1", Guid.NewGuid().ToString()));

    /// <summary>Waits for the answer to every request that has been sent.</summary>
    public Task FinishAsync()
    {
        _finishing = true;
        return _bidding;
    }

    public async ValueTask DisposeAsync()
    {
        await _abandoned.CancelAsync();
        await _bidding.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _abandoned.Dispose();
    }

    private static Call Withdrawal(string round, Bidder bidder, string idempotencyKey) =>
        new(HttpMethod.Delete, $"/v1/rounds/{round}/bids/mine", bidder.Key, IdempotencyKey: idempotencyKey);

    private async Task KeepBiddingAsync(
        Bidder bidder,
        bool sendsPrecondition,
        IReadOnlyList<Round> rounds,
        Random random
    )
    {
        HashSet<string> standing = [];
        Dictionary<string, int> seen = [];
        Dictionary<string, Call> refusedWithdrawals = [];
        while (!_finishing)
        {
            var round = rounds[random.Next(rounds.Count)].Id;
            var amount = (random.Next(1, 100_000) / 100m).ToString(CultureInfo.InvariantCulture);
            var key = Guid.NewGuid().ToString();

            // A refusal leaves no trace, so only the precondition stops a late copy of a refused withdrawal.
            var stands = standing.Contains(round);
            var withdraws = random.Next(5) == 0 && (stands || sendsPrecondition);
            var call = withdraws ? Withdrawal(round, bidder, key) : Api.Bid(round, bidder, amount, key);
            if (sendsPrecondition)
            {
                call = call with { Path = $"{call.Path}?seen={seen.GetValueOrDefault(round)}" };
            }

            var reply = await SendAsync(call, findsNoBid: withdraws && !stands);
            if (reply.Status == HttpStatusCode.NotFound)
            {
                refusedWithdrawals[round] = call;
            }
            else if (reply.Succeeded)
            {
                seen[round] = (int)reply.Json["index"]!;
                standing.Remove(round);
                if (!withdraws)
                {
                    standing.Add(round);
                    await SendLateCopyAsync(round, refusedWithdrawals);
                }
            }

            await Task.Delay(random.Next(150), _abandoned.Token);
        }
    }

    private async Task SendLateCopyAsync(string round, Dictionary<string, Call> refusedWithdrawals)
    {
        if (!refusedWithdrawals.Remove(round, out var late))
        {
            return;
        }

        var reply = await _api.InsistAsync(late, AttemptTimeout, _abandoned.Token);
        if (reply.Status != HttpStatusCode.Conflict)
        {
            _ledger.Violation($"Round {round}: a late withdrawal was answered with {(int)reply.Status}: {reply.Text}");
        }
    }

    private async Task<Reply> SendAsync(Call call, bool findsNoBid = false)
    {
        var reply = await _api.InsistAsync(call, AttemptTimeout, _abandoned.Token);
        if (reply.Succeeded)
        {
            _ledger.AddReceipt(reply.Json);
        }

        var isAsExpected = findsNoBid ? Says(reply, "bid_not_found") : reply.Succeeded;
        if (!isAsExpected && !Says(reply, "round_closed"))
        {
            _ledger.Violation($"{call.Method} {call.Path} was answered with {(int)reply.Status}: {reply.Text}");
        }

        return reply;
    }

    private static bool Says(Reply reply, string code) => reply.Text.Contains($"\"{code}\"", StringComparison.Ordinal);
}
