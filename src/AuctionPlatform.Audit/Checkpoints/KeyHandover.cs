using System.Globalization;

namespace AuctionPlatform.Audit;

/// <summary>
/// A note in which a log's key names its successor. Both sign it, so whoever trusts either can trust the other.
/// </summary>
/// <param name="From">The key that signs nothing afterwards.</param>
/// <param name="To">The key that takes over.</param>
/// <param name="Ledger">The ledger as the old key left it. The next leaf holds this note.</param>
public sealed record KeyHandover(VerifierKey From, VerifierKey To, LedgerCheckpoint Ledger)
{
    // It has spaces, which no log's name has, so a handover cannot pass for a checkpoint.
    private const string Heading = "auction key handover";

    /// <summary>The note that hands a log over, when its ledger has this size and root.</summary>
    public static string Sign(LogSigner from, LogSigner to, long size, ReadOnlySpan<byte> root)
    {
        var text = string.Create(
            CultureInfo.InvariantCulture,
            $"{Heading}\n{from.VerifierKey}\n{to.VerifierKey}\n{size}\n{Convert.ToBase64String(root)}\n"
        );
        return $"{text}\n{from.SignatureLine(text)}{to.SignatureLine(text)}";
    }

    /// <summary>Reads a note that both of its keys signed.</summary>
    /// <exception cref="VerificationException">It is malformed, or lacks a signature.</exception>
    public static KeyHandover Open(string note)
    {
        if (note.Split('\n') is not [Heading, var oldKey, var newKey, var size, var root, "", _, _, ""])
        {
            throw new VerificationException("A handover of the log's key is malformed.");
        }

        try
        {
            var from = VerifierKey.Parse(oldKey);
            var to = VerifierKey.Parse(newKey);
            from.SignedText(note);
            to.SignedText(note);
            return from.LogName == to.LogName
                ? new(from, to, LedgerCheckpoint.Parse(from.LogName, size, root))
                : throw new VerificationException("Its keys are those of two logs.");
        }
        catch (Exception fault) when (fault is FormatException or VerificationException)
        {
            throw new VerificationException($"A handover of the log's key is not authentic. {fault.Message}", fault);
        }
    }
}
