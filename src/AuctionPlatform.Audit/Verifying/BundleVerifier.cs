using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit;

/// <summary>Audits a finished round with no server, trusting nothing but the log's verifier key.</summary>
public static class BundleVerifier
{
    /// <summary>Checks the signature, the root, the history, the partition, the openings and the outcome.</summary>
    /// <param name="bundle">The round's bundle.</param>
    /// <param name="key">The log's key, from a source that you trust.</param>
    /// <param name="receipt">A bidder's latest receipt, to prove that the log kept it.</param>
    /// <param name="allowPartial">
    /// Accept missing openings, as in a bidder's private copy, and report what that leaves out.
    /// </param>
    /// <param name="cancel">Aborts the work.</param>
    /// <exception cref="VerificationException">A check failed. The message names the fact at fault.</exception>
    public static Verification Verify(
        AuditBundle bundle,
        VerifierKey key,
        Receipt? receipt = null,
        bool allowPartial = false,
        CancellationToken cancel = default
    ) => Check(bundle, key, receipt, allowPartial, cancel).Result;

    /// <summary>The same, and also what it read on the way.</summary>
    internal static (Verification Result, FinishedLog Log, MerkleTree Tree) Check(
        AuditBundle bundle,
        VerifierKey key,
        Receipt? receipt,
        bool allowPartial,
        CancellationToken cancel
    )
    {
        AuditFiles.CheckFormat(bundle.Format);

        var keys = LogKeys.Follow(key, bundle.Handovers);
        var checkpoint = keys.Current.Open(bundle.Checkpoint);
        var tree = FinishedLog.TreeOf(bundle.Entries);
        if (Mismatch(checkpoint, tree) is { } mismatch)
        {
            throw new VerificationException($"{mismatch} {Clue(bundle, cancel)}".TrimEnd());
        }

        var log = FinishedLog.Read(bundle.Entries);
        if (checkpoint.Round != log.State.Id)
        {
            throw new VerificationException(
                $"The checkpoint is for round '{checkpoint.Round}', but the entries are those of '{log.State.Id}'."
            );
        }

        var format = AuditBundle.FormatOf(log.State, hasHandovers: bundle.Handovers is not null);
        if (bundle.Format != format)
        {
            throw new VerificationException(
                $"The bundle's format is '{bundle.Format}', but its entries are of {format}."
            );
        }

        string[] ofReceipt = receipt is null
            ? []
            : [ReceiptCheck.Run(receipt, keys.SignerOf(receipt.Checkpoint), log, tree)];
        var ending = CheckEnding(bundle, log, allowPartial, cancel);
        var result = ending with
        {
            Checked =
            [
                $"Signature: the log {key.LogName} signed the checkpoint.",
                $"Root: the {tree.Size} entries are exactly those that it signed.",
                "History: each entry is legal where it stands.",
                .. ending.Checked,
                .. ofReceipt,
            ],
            Notes = [.. RoundNotes.Of(log)],
            Terms = TermsHistory.Of(key.LogName, log.Entries, bundle.Entries),
            CancelledAfterClose = RoundNotes.IsCancelledAfterClose(log),
        };
        return (TrusteeCheck.Extend(result, (bundle, log, tree), key, receipt, allowPartial, cancel), log, tree);
    }

    private static string? Mismatch(Checkpoint checkpoint, MerkleTree tree)
    {
        if (checkpoint.Size != tree.Size)
        {
            return $"The checkpoint signs {checkpoint.Size} entries, but the bundle has {tree.Size}.";
        }

        var hasSignedRoot = checkpoint.Root.Span.SequenceEqual(tree.RootAt(tree.Size));
        return hasSignedRoot ? null : "The entries do not give the signed root, so one was changed or moved.";
    }

    /// <summary>A root does not tell which entry is wrong, but the other checks often do.</summary>
    private static string Clue(AuditBundle bundle, CancellationToken cancel)
    {
        try
        {
            CheckEnding(bundle, FinishedLog.Read(bundle.Entries), allowPartial: true, cancel);
            return "";
        }
        catch (VerificationException error)
        {
            return error.Message;
        }
    }

    private static Verification CheckEnding(
        AuditBundle bundle,
        FinishedLog log,
        bool allowPartial,
        CancellationToken cancel
    )
    {
        if (log.State.Last is not Settled settled)
        {
            return bundle is { Openings: [], Payments: [], Outcome: null }
                ? new Verification(
                    log.State.Id,
                    log.State.Phase,
                    ["Cancellation: the bundle has no amount, payment or outcome."],
                    []
                )
                : throw new VerificationException(
                    "The round was cancelled, but the bundle has an opening, a payment or an outcome."
                );
        }

        try
        {
            return new SettlementCheck(bundle, log, settled).Run(allowPartial, cancel);
        }
        catch (InvalidAuctionException error)
        {
            throw new VerificationException($"The bundle's bids cannot be settled. {error.Message}", error);
        }
    }
}
