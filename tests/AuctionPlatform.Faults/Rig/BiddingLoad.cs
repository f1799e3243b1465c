using System.Globalization;
using System.Net;
using AuctionPlatform.Faults.Checks;

namespace AuctionPlatform.Faults.Rig;

/// <summary>Bidders who bid, revise and withdraw without rest, and repeat each request under its idempotency key until it is answered.</summary>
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
        (_api, _ledger) = (api, ledger);
        _bidding = Task.WhenAll([
            .. bidders.Select(bidder => KeepBiddingAsync(bidder, rounds, new Random(seeds.Next()))),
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

    private async Task KeepBiddingAsync(Bidder bidder, IReadOnlyList<Round> rounds, Random random)
    {
        // A withdrawal of nothing is refused, and a refusal leaves no trace that would stop a delayed copy from succeeding later.
        HashSet<string> standing = [];
        while (!_finishing)
        {
            var round = rounds[random.Next(rounds.Count)].Id;
            var amount = (random.Next(1, 100_000) / 100m).ToString(CultureInfo.InvariantCulture);
            var key = Guid.NewGuid().ToString();
            var withdraws = !standing.Add(round) && random.Next(5) == 0 && standing.Remove(round);
            await SendAsync(
                withdraws
                    ? new Call(HttpMethod.Delete, $"/v1/rounds/{round}/bids/mine", bidder.Key, IdempotencyKey: key)
                    : Api.Bid(round, bidder, amount, key)
            );
            await Task.Delay(random.Next(150), _abandoned.Token);
        }
    }

    private async Task SendAsync(Call call)
    {
        var reply = await _api.InsistAsync(call, AttemptTimeout, _abandoned.Token);
        if (reply.Succeeded)
        {
            _ledger.AddReceipt(reply.Json);
        }
        else if (reply.Status != HttpStatusCode.Conflict)
        {
            _ledger.Violation($"{call.Method} {call.Path} was answered with {(int)reply.Status}: {reply.Text}");
        }
    }
}
