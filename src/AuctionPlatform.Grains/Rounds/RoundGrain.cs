using System.Diagnostics.Metrics;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Storage;
using Orleans.Concurrency;

namespace AuctionPlatform.Grains.Rounds;

/// <summary>One round, keyed by its id. A <c>viewer</c> is the bidder that asks, or null for a caller that sees everything.</summary>
[Alias("round")]
[GrainInterfaceType("round")]
public interface IRoundGrain : IGrainWithStringKey
{
    [Alias("open")]
    Task<Result<Creation>> OpenAsync(RoundTerms terms);

    [Alias("view")]
    Task<Result<RoundView>> ViewAsync(string? viewer);

    [Alias("bid")]
    Task<Result<Receipt>> BidAsync(Bid bid, string? idempotencyKey);

    [Alias("withdraw")]
    Task<Result<Receipt>> WithdrawAsync(string bidder, string? idempotencyKey);

    [Alias("standing-bid")]
    Task<Result<Receipt>> StandingBidAsync(string bidder);

    /// <summary>Closes, and waits a while for the outcome. If it says that the round has not settled, ask again.</summary>
    [Alias("close")]
    Task<Result<Outcome>> CloseAsync();

    [Alias("cancel")]
    Task<Result<RoundView>> CancelAsync(string reason);

    [Alias("outcome")]
    Task<Result<Outcome>> OutcomeAsync(string? viewer);

    [Alias("entries")]
    Task<Result<Page<LoggedEntry>>> EntriesAsync(int first, int limit);

    /// <summary>Lets the round close and settle if that is due by its own clock.</summary>
    [Alias("wake")]
    Task<Wakening> WakeAsync();
}

/// <summary>What the sweep should do with a round's alarm.</summary>
[GenerateSerializer]
public enum Wakening
{
    /// <summary>Leave it: it is gone, or will ring again.</summary>
    Done,

    /// <summary>The round's own clock has not reached the deadline.</summary>
    Early,

    /// <summary>The round cannot go on until someone mends the database.</summary>
    Stuck,
}

[Reentrant]
[GrainType("round")]
internal sealed class RoundGrain : Grain, IRoundGrain, IDisposable
{
    // Both are well within a call's time-out.
    private static readonly TimeSpan ClosePatience = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan WakePatience = TimeSpan.FromSeconds(1);

    private static readonly UpDownCounter<int> InMemory = Telemetry.Meter.CreateUpDownCounter<int>(
        "auction.rounds.in_memory",
        "{round}",
        "Rounds that this silo holds."
    );

    private readonly CancellationTokenSource _stopping = new();
    private readonly LiveRound _round;
    private readonly KeepAlive _keepAlive;

    public RoundGrain(RoundServices services)
    {
        _round = new(this.GetPrimaryKeyString(), services, _stopping.Token);
        _keepAlive = new(DelayDeactivation);
        InMemory.Add(1);
    }

    public Task<Result<Creation>> OpenAsync(RoundTerms terms) => StayWhileOpen(_round.OpenAsync(terms));

    public Task<Result<RoundView>> ViewAsync(string? viewer) => _round.ViewAsync(viewer);

    public Task<Result<Receipt>> BidAsync(Bid bid, string? idempotencyKey) =>
        StayWhileOpen(_round.BidAsync(bid, idempotencyKey));

    public Task<Result<Receipt>> WithdrawAsync(string bidder, string? idempotencyKey) =>
        _round.WithdrawAsync(bidder, idempotencyKey);

    public Task<Result<Receipt>> StandingBidAsync(string bidder) => _round.StandingBidAsync(bidder);

    public async Task<Result<Outcome>> CloseAsync() =>
        (await StayWhileOpen(_round.CloseAsync())).Refusal
        ?? await AwaitSettlementAsync(ClosePatience)
        ?? await _round.OutcomeAsync(null);

    public Task<Result<RoundView>> CancelAsync(string reason) => StayWhileOpen(_round.CancelAsync(reason));

    public Task<Result<Outcome>> OutcomeAsync(string? viewer) => _round.OutcomeAsync(viewer);

    public Task<Result<Page<LoggedEntry>>> EntriesAsync(int first, int limit) => _round.EntriesAsync(first, limit);

    public async Task<Wakening> WakeAsync()
    {
        var refusal = (await StayWhileOpen(_round.ViewAsync(null))).Refusal ?? await AwaitSettlementAsync(WakePatience);
        return refusal is { Kind: not RefusalKind.Unavailable } ? Wakening.Stuck
            : _round.IsOpen ? Wakening.Early
            : Wakening.Done;
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) =>
        _stopping.CancelAsync();

    public void Dispose()
    {
        InMemory.Add(-1);
        _round.Dispose();
        _stopping.Dispose();
    }

    private async Task<Refusal?> AwaitSettlementAsync(TimeSpan patience)
    {
        try
        {
            return await _round.SettlementAsync().WaitAsync(patience);
        }
        catch (TimeoutException)
        {
            return null;
        }
    }

    // The round decides before its first await, so its phase is already the new one here, unless it has yet to be read.
    private T StayWhileOpen<T>(T call)
    {
        _keepAlive.Set(_round.IsOpen);
        return call;
    }
}
