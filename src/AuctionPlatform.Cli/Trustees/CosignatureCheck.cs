using AuctionPlatform.Audit;

namespace AuctionPlatform.Cli;

/// <summary>Shows an auditor that the trustees it knows were given the same ledger as it was.</summary>
internal sealed class CosignatureCheck(ServerCall call, IReadOnlyList<TrusteeKey> trustees, NodeAuditSource node)
{
    // A running trustee cosigns every second, so on a busy node it is always a little behind.
    private const int Tries = 3;
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);

    // For each trustee, how many leaves it saw as the audit does. Null if it saw others.
    private readonly Dictionary<TrusteeKey, long?> _seen = [];

    /// <summary>After the audit has run. Its faults are added to the audit's.</summary>
    /// <param name="needed">How many trustees must have cosigned all that was checked, if any must.</param>
    public async Task RunAsync(HistoryAudit audit, int? needed)
    {
        await HearAsync(audit);
        for (var tries = 1; tries < Tries && CountCovering(audit) < needed; tries++)
        {
            await Task.Delay(Pause, call.Cancel);
            await HearAsync(audit);
        }

        foreach (var trustee in trustees)
        {
            call.Note(Describe(trustee, audit));
        }

        if (needed is not null)
        {
            audit.RequireCosigned(needed.Value, _seen.Values.OfType<long>());
        }
    }

    private int CountCovering(HistoryAudit audit) => _seen.Values.Count(leaves => leaves >= audit.LeavesToLastEnding);

    private async Task HearAsync(HistoryAudit audit)
    {
        var pages = Pages.ItemsAsync(after => call.Client.ListCosignaturesAsync(after, cancel: call.Cancel));
        var cosigned = await pages.ToListAsync(call.Cancel);
        foreach (var trustee in trustees.Where(trustee => _seen.GetValueOrDefault(trustee, 0) is not null))
        {
            if (cosigned.Find(item => trustee.CosignatureIn(item.Checkpoint) is not null) is { } latest)
            {
                _seen[trustee] = await audit.WitnessAsync(trustee, latest.Checkpoint, ProveAsync);
            }
        }

        Task<IReadOnlyList<string>> ProveAsync(long size) =>
            node.ConsistencyAsync(Math.Min(size, audit.Checkpoint.Size), Math.Max(size, audit.Checkpoint.Size));
    }

    private string? Describe(TrusteeKey trustee, HistoryAudit audit)
    {
        if (!_seen.TryGetValue(trustee, out var leaves))
        {
            return $"The node shows no checkpoint that {trustee.Name} cosigned. Ask that trustee what it saw.";
        }

        return leaves is null
            ? null
            : $"{trustee.Name} cosigned the first {leaves:N0} of these {audit.Checkpoint.Size:N0} leaves.";
    }
}
