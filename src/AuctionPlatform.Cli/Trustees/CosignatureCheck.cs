using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Trustees;

namespace AuctionPlatform.Cli;

/// <summary>Shows an auditor that the trustees it knows were given the same ledger as it was.</summary>
internal sealed class CosignatureCheck(ServerCall call, IReadOnlyList<TrusteeKey> trustees, List<Cosignature> cosigned)
{
    /// <summary>Call it before the audit's checkpoint is fetched, so that none is newer than that.</summary>
    public static async Task<CosignatureCheck> FetchAsync(ServerCall call, IReadOnlyList<TrusteeKey> trustees)
    {
        var cosigned = Pages.ItemsAsync(after => call.Client.ListCosignaturesAsync(after, cancel: call.Cancel));
        return new(call, trustees, await cosigned.ToListAsync(call.Cancel));
    }

    public async Task RunAsync(HistoryAudit audit, NodeAuditSource node)
    {
        foreach (var trustee in trustees)
        {
            if (cosigned.Find(item => trustee.CosignatureIn(item.Checkpoint) is not null) is not { } latest)
            {
                call.Note($"The node shows no checkpoint that {trustee.Name} cosigned. Ask that trustee what it saw.");
                continue;
            }

            var seen = await audit.WitnessAsync(trustee, latest.Checkpoint, size =>
                node.ConsistencyAsync(size, audit.Checkpoint.Size)
            );
            if (seen is { } leaves)
            {
                call.Note($"{trustee.Name} cosigned the first {leaves:N0} of these {audit.Checkpoint.Size:N0} leaves.");
            }
        }
    }
}
