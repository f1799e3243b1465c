using System.Globalization;

namespace AuctionPlatform.Audit;

/// <summary>What a log's key signed: a round's log had this many entries and this root.</summary>
/// <param name="Round">The round's id.</param>
/// <param name="Size">The number of entries.</param>
/// <param name="Root">The root of their Merkle tree.</param>
public sealed record Checkpoint(string Round, int Size, ReadOnlyMemory<byte> Root)
{
    /// <summary>The three lines that a signature covers.</summary>
    internal static string Body(string logName, string round, int size, ReadOnlySpan<byte> root) =>
        string.Create(CultureInfo.InvariantCulture, $"{logName}/{round}\n{size}\n{Convert.ToBase64String(root)}\n");

    internal static Checkpoint ParseBody(string logName, string body)
    {
        var (origin, size, root) = LedgerCheckpoint.ParseBody(body);
        if (!origin.StartsWith(logName + "/", StringComparison.Ordinal))
        {
            throw new VerificationException(
                $"The checkpoint's origin '{origin}' is not a round of the log '{logName}'."
            );
        }

        return size <= int.MaxValue
            ? new Checkpoint(origin[(logName.Length + 1)..], (int)size, root)
            : throw new VerificationException($"The checkpoint's size '{size}' is not a count of entries.");
    }
}
