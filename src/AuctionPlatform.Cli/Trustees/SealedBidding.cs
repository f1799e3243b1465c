using AuctionPlatform.Audit;
using AuctionPlatform.Client;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Cli;

/// <summary>What <c>auction bid</c> does in a round with trustees, where only this machine knows the amount.</summary>
internal static class SealedBidding
{
    public static async Task<Receipt> PlaceAsync(ServerCall call, string round, Exact amount, SealingOptions options)
    {
        if (options.IdempotencyKey is not null)
        {
            options = options with { Secret = SealingKeyFile.ReadOrCreate(SealingKeyFile.PathFor(call.Shell)) };
        }

        return await call.Client.BidSealedAsync(round, amount, options, call.Cancel);
    }

    /// <summary>Who can open the bid, as the entry that it was sealed to says.</summary>
    public static IEnumerable<string> Describe(TrusteePanel panel, bool isPinned)
    {
        yield return $"It was sealed on this machine. From {RoundReport.Time(panel.Opened.Terms.ClosesAt!.Value)}, "
            + $"any {panel.Threshold} of these trustees can open it:";
        foreach (var (id, key) in panel.Terms.Ids.Zip(panel.Keys))
        {
            yield return $"  {id}  {key}";
        }

        if (!isPinned)
        {
            yield return "The operator chose them. To insist on keys that you know, give --trustee KEY for each.";
        }
    }
}
