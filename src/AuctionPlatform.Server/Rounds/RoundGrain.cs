using System.Diagnostics.Metrics;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Server.Cluster;
using Orleans.Concurrency;

namespace AuctionPlatform.Server.Rounds;

/// <summary>
/// One round, keyed by its id. A <c>viewer</c> is the bidder that asks, or null for a caller that sees everything, and
/// <c>by</c> is a named operator. A new parameter goes last and may be null, since an older node leaves it out.
/// </summary>
[Alias("round")]
[GrainInterfaceType("round")]
public interface IRoundGrain : IGrainWithStringKey
{
    [Alias("open")]
    Task<Result<Creation>> OpenAsync(RoundTerms terms, string? by);

    [Alias("view")]
    Task<Result<RoundView>> ViewAsync(string? viewer);

    /// <summary>Whether showing it is long work. False too if the viewer may not see it.</summary>
    [Alias("is-large")]
    Task<bool> IsLargeAsync(string? viewer);

    [Alias("amend")]
    Task<Result<RoundView>> AmendAsync(Amendment amendment, string? idempotencyKey, string? by);

    [Alias("bid-command")]
    Task<Result<Receipt>> BidAsync(BidCommand command);

    [Alias("standing-bid")]
    Task<Result<Receipt>> StandingBidAsync(string bidder, KeyInUse? key);

    /// <summary>
    /// Closes, and waits a while for the outcome. If it says that the round has not settled, ask again.
    /// </summary>
    [Alias("close")]
    Task<Result<Outcome>> CloseAsync(string? by);

    [Alias("cancel")]
    Task<Result<RoundView>> CancelAsync(string reason, string? by);

    [Alias("outcome")]
    Task<Result<Outcome>> OutcomeAsync(string? viewer);

    [Alias("entries")]
    Task<Result<Page<LoggedEntry>>> EntriesAsync(int first, int limit);

    [Alias("sealing-terms")]
    Task<Result<SealingTerms>> SealingTermsAsync(string bidder);

    [Alias("signed-terms")]
    Task<Result<SignedTerms>> TermsAsync(string? viewer, long? entries);

    [Alias("approve")]
    Task<Result<RoundView>> ApproveAsync(string trustee, NewApproval approval);

    [Alias("trustee-progress")]
    Task<Result<TrusteeProgress>> ProgressAsync();

    /// <summary>Looks at the trustees' answers after one was stored, and waits a while if they let it settle.</summary>
    [Alias("go-on")]
    Task<Result<TrusteeProgress>> TakeAnswersAsync();

    /// <summary>Lets the round close and settle if that is due by its own clock.</summary>
    [Alias("wake")]
    Task<WakeResult> WakeAsync();

    // How nodes before format 3 send the three kinds of BidCommand.
    [Alias("bid")]
    Task<Result<Receipt>> BidInPartsAsync(Bid bid, string? idempotencyKey, KeyInUse? key, int? seen);

    [Alias("sealed-bid")]
    Task<Result<Receipt>> SealedBidInPartsAsync(string bidder, string envelope, string? idempotencyKey, int? seen);

    [Alias("withdraw")]
    Task<Result<Receipt>> WithdrawInPartsAsync(string bidder, string? idempotencyKey, int? seen);
}

/// <summary>What the sweep should do with a round's alarm.</summary>
[GenerateSerializer]
[Alias("AuctionPlatform.Grains.Rounds.Wakening")] // The name by which release 1.0.0 knows it.
public enum WakeResult
{
    /// <summary>Leave it: it is gone, or will ring again.</summary>
    Done,

    /// <summary>The round's own clock has not reached the deadline, or it waits for bids that came before.</summary>
    Early,

    /// <summary>The round cannot go on until someone mends the database.</summary>
    Stuck,

    /// <summary>The round is closed, and waits for its trustees.</summary>
    Waiting,
}

[Reentrant]
[GrainType("round")]
internal sealed class RoundGrain : Grain, IRoundGrain, IDisposable
{
    // Both are well within a call's time-out.
    private static readonly TimeSpan CloseTimeout = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan WakeTimeout = TimeSpan.FromSeconds(1);

    private static readonly TimeSpan LastBidsPause = TimeSpan.FromMilliseconds(50);

    private static readonly UpDownCounter<int> InMemory = Telemetry.Meter.CreateUpDownCounter<int>(
        "auction.rounds.in_memory",
        "{round}",
        "Rounds that this silo holds."
    );

    private readonly CancellationTokenSource _stopping = new();
    private readonly LiveRound _round;
    private readonly LocalRounds _local;
    private readonly KeepAlive _keepAlive;

    public RoundGrain(RoundServices services, LocalRounds local)
    {
        _local = local;
        _round = new(this.GetPrimaryKeyString(), services, _stopping.Token);
        _keepAlive = new(DelayDeactivation);
        InMemory.Add(1);
    }

    public Task<Result<Creation>> OpenAsync(RoundTerms terms, string? by) =>
        StayWhileOpen(_round.Opening.OpenAsync(terms, by));

    public Task<Result<RoundView>> ViewAsync(string? viewer) => _round.Views.ViewAsync(viewer);

    public async Task<bool> IsLargeAsync(string? viewer) => (await ViewAsync(viewer)).Value?.IsLarge() == true;

    public Task<Result<Receipt>> BidAsync(BidCommand command) => StayWhileOpen(_round.Bidding.RunAsync(command));

    public Task<Result<Receipt>> StandingBidAsync(string bidder, KeyInUse? key) =>
        _round.Bidding.StandingBidAsync(bidder, key);

    public Task<Result<RoundView>> AmendAsync(Amendment amendment, string? idempotencyKey, string? by) =>
        _round.Opening.AmendAsync(amendment, idempotencyKey, by);

    public async Task<Result<Outcome>> CloseAsync(string? by)
    {
        var closed = await StayWhileOpen(_round.Closing.CloseAsync(by));
        if (closed.Refused)
        {
            return closed.Refusal;
        }

        // It is past its deadline, and waits for bids that came before.
        if (_round.IsOpen)
        {
            await Task.Delay(LastBidsPause);
            return await _round.Views.OutcomeAsync(null);
        }

        if (await AwaitSettlementAsync(CloseTimeout) is { } failure)
        {
            return failure;
        }

        if (_round.AwaitsTrustees && _round.Closing.SettlementAsync().IsCompleted)
        {
            return TrusteeRules.Waiting(this.GetPrimaryKeyString());
        }

        return await _round.Views.OutcomeAsync(null);
    }

    public Task<Result<RoundView>> CancelAsync(string reason, string? by) =>
        StayWhileOpen(_round.Closing.CancelAsync(reason, by));

    public Task<Result<Outcome>> OutcomeAsync(string? viewer) => _round.Views.OutcomeAsync(viewer);

    public Task<Result<Page<LoggedEntry>>> EntriesAsync(int first, int limit) =>
        _round.Views.EntriesAsync(first, limit);

    public Task<Result<SealingTerms>> SealingTermsAsync(string bidder) => _round.Views.SealingTermsAsync(bidder);

    public Task<Result<SignedTerms>> TermsAsync(string? viewer, long? entries) =>
        _round.Views.TermsAsync(viewer, entries);

    public Task<Result<RoundView>> ApproveAsync(string trustee, NewApproval approval) =>
        _round.Opening.ApproveAsync(trustee, approval);

    public Task<Result<TrusteeProgress>> ProgressAsync() => _round.Trustees.ProgressAsync();

    public async Task<Result<TrusteeProgress>> TakeAnswersAsync()
    {
        // A look that is under way may have missed the new answer, so it must end before the next begins.
        await AwaitSettlementAsync(WakeTimeout);
        await StayWhileOpen(_round.Views.ViewAsync(null));
        await AwaitSettlementAsync(CloseTimeout);
        return await _round.Trustees.ProgressAsync();
    }

    public async Task<WakeResult> WakeAsync()
    {
        var view = await StayWhileOpen(_round.Views.ViewAsync(null));
        var refusal = view.Refusal ?? await AwaitSettlementAsync(WakeTimeout);
        if (refusal is { Kind: not RefusalKind.Unavailable })
        {
            return WakeResult.Stuck;
        }

        if (_round.AwaitsTrustees)
        {
            return WakeResult.Waiting;
        }

        return _round.IsOpen ? WakeResult.Early : WakeResult.Done;
    }

    public Task<Result<Receipt>> BidInPartsAsync(Bid bid, string? idempotencyKey, KeyInUse? key, int? seen) =>
        BidAsync(new PlaceBid(bid.Bidder, bid.Amount, key) { IdempotencyKey = idempotencyKey, Seen = seen });

    public Task<Result<Receipt>> SealedBidInPartsAsync(
        string bidder,
        string envelope,
        string? idempotencyKey,
        int? seen
    ) => BidAsync(new PlaceEnvelope(bidder, envelope) { IdempotencyKey = idempotencyKey, Seen = seen });

    public Task<Result<Receipt>> WithdrawInPartsAsync(string bidder, string? idempotencyKey, int? seen) =>
        BidAsync(new WithdrawBid(bidder) { IdempotencyKey = idempotencyKey, Seen = seen });

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        _local.Add(_round.Id, this);
        return Task.CompletedTask;
    }

    public override async Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        var lastBids = _local.RemoveAsync(_round.Id);
        await _stopping.CancelAsync();
        await Task.WhenAny(lastBids, Task.Delay(CloseTimeout, cancellationToken));
    }

    public void Dispose()
    {
        InMemory.Add(-1);
        _round.Dispose();
        _stopping.Dispose();
    }

    private async Task<Refusal?> AwaitSettlementAsync(TimeSpan timeout)
    {
        try
        {
            return await _round.Closing.SettlementAsync().WaitAsync(timeout);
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
