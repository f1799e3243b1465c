using System.Security.Cryptography;
using AuctionPlatform.Audit;
using AuctionPlatform.Client;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Storage.Embedded;

namespace AuctionPlatform.Cli;

/// <summary>What <c>auction bid</c> does in a round with trustees, where only this machine knows the amount.</summary>
internal static class SealedBidding
{
    private const int SecretBytes = 32;

    public static async Task<Receipt> PlaceAsync(ServerCall call, string round, Exact amount, SealingOptions options)
    {
        var secret = options.IdempotencyKey is null ? default(ReadOnlyMemory<byte>?) : KeptSecret(call.Shell);
        return await call.Client.BidSealedAsync(round, amount, options with { Secret = secret }, call.Cancel);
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

    // A repeat must send the same envelope, and nothing that the node knows may lead to its seed.
    private static byte[] KeptSecret(Shell shell)
    {
        var home = Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData,
            Environment.SpecialFolderOption.DoNotVerify
        );
        var path = Path.GetFullPath(
            shell.Variable("AUCTION_SEALING_KEY_FILE") ?? Path.Combine(home, "auction-bidder", "sealing.key")
        );
        if (PrivateFile.Read(path) is null)
        {
            PrivateFolder.Create(Path.GetDirectoryName(path)!);
            PrivateFile.Write(path, Convert.ToBase64String(RandomNumberGenerator.GetBytes(SecretBytes)));
        }

        var secret = new byte[SecretBytes];
        return Convert.TryFromBase64String(PrivateFile.Read(path)!, secret, out var length) && length == SecretBytes
            ? secret
            : throw new CommandException($"{path} must hold {SecretBytes} random bytes in base64.");
    }
}
