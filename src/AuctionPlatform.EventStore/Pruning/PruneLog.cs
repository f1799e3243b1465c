using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.EventStore.Pruning;

/// <summary>That a prune was asked for, if it has one, or else that the last one has finished.</summary>
public sealed record PruneEntry(DateTimeOffset At, Prune? Prune = null, string? By = null);

/// <summary>What a prune's commitment hides.</summary>
public sealed record PruneSecret(string Totals, byte[] Salt);

/// <summary>A prune that was asked for.</summary>
/// <param name="Number">Its place among the prunes, from 1.</param>
/// <param name="Prune">What it covers.</param>
/// <param name="Earlier">What was pruned before it.</param>
/// <param name="Secret">What its commitment hides.</param>
public sealed record BegunPrune(int Number, Prune Prune, Prune? Earlier, PruneSecret Secret);

/// <summary>Every prune. Rounds are deleted only on this stream's word, which its tags vouch for.</summary>
public sealed class PruneLog(StreamServices services) : SealedLog<PruneEntry>(services, Prune.LogName)
{
    private readonly HashSet<string> _archives = [];

    public BegunPrune? Latest { get; private set; }

    public bool IsUnderWay { get; private set; }

    /// <summary>The same archive again stores nothing.</summary>
    public Task<Refusal?> BeginAsync(PruneEntry entry, PruneSecret secret) => RunAsync(() => Decide(entry, secret));

    public Task<Refusal?> FinishAsync(BegunPrune prune, DateTimeOffset now) =>
        RunAsync(() => IsUnderWay && Latest!.Number == prune.Number ? new PruneEntry(now) : new Decision<PruneEntry>());

    protected override void Evolve(PruneEntry entry, byte[]? secret)
    {
        IsUnderWay = entry.Prune is not null;
        if (entry.Prune is { } prune)
        {
            _archives.Add(prune.Archive);
            Latest = new(_archives.Count, prune, Latest?.Prune, AuctionJson.Read<PruneSecret>(secret));
        }
    }

    protected override StoredEvent NewEvent() => new PruneChanged();

    protected override Refusal Damaged(DamagedStreamException cause) =>
        Refusals.Damaged(ErrorCodes.LedgerDamaged, "the prunes", cause);

    private Decision<PruneEntry> Decide(PruneEntry entry, PruneSecret secret)
    {
        var prune = entry.Prune!;
        if (_archives.Contains(prune.Archive))
        {
            return new();
        }

        if (IsUnderWay)
        {
            return ErrorCodes.PruneConflict.Refuse("Another prune is still under way.");
        }

        if (prune.Before < Latest?.Prune.Before || prune.Leaves < Latest?.Prune.Leaves)
        {
            return ErrorCodes.PruneConflict.Refuse(
                "A later archive was pruned since this one was written. Write a new one."
            );
        }

        return new(entry, Json(secret));
    }
}
