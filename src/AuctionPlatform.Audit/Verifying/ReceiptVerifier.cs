using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;

namespace AuctionPlatform.Audit;

/// <summary>Checks a receipt with no bundle, as it arrives or while its round is open.</summary>
public static class ReceiptVerifier
{
    /// <summary>Checks its signature, its proof, that the entry is its bidder's, and any amount in it.</summary>
    /// <param name="receipt">The receipt.</param>
    /// <param name="key">The key that the log had when it signed.</param>
    /// <returns>The bid or withdrawal.</returns>
    /// <exception cref="VerificationException">A check failed.</exception>
    public static Entry Open(Receipt receipt, VerifierKey key) => ReceiptCheck.CheckAlone(receipt, key).Entry;

    /// <summary>The same, with sentences on what that proves and what it leaves out.</summary>
    /// <exception cref="VerificationException">A check failed.</exception>
    public static Verification Verify(Receipt receipt, VerifierKey key)
    {
        var entry = Open(receipt, key);
        var what = $"{ReceiptCheck.Noun(receipt, entry)} by '{receipt.Bidder}' at entry {receipt.Index}";
        List<string> leftOut =
        [
            "Log: that it kept this entry, and has no later one for that bidder, needs the bundle.",
        ];
        if (receipt.Seed is not null)
        {
            leftOut.Add("Envelope: that the seed gives it needs the bundle.");
        }

        return new(receipt.Round, RoundStatus.Open, [$"Receipt: the log {key.LogName} signed the {what}."], leftOut);
    }
}
