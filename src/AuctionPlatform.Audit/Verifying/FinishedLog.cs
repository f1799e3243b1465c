using System.Text;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit;

/// <summary>The entries of a finished round, known to be a legal history.</summary>
internal sealed record FinishedLog(IReadOnlyList<Entry> Entries, RoundState State)
{
    public static FinishedLog Read(IReadOnlyList<string> texts)
    {
        var (entries, state) = Fold(texts);
        return state.IsFinished
            ? new(entries, state)
            : throw new VerificationException(
                $"The log ends at entry {state.Last.Index} ({state.Last.Type}), "
                    + "before the round was settled or cancelled."
            );
    }

    /// <summary>Reads a legal history, which need not have ended.</summary>
    public static (IReadOnlyList<Entry> Entries, RoundState State) Fold(IReadOnlyList<string> texts)
    {
        try
        {
            var entries = new List<Entry>(texts.Count);
            RoundState? state = null;
            foreach (var text in texts)
            {
                var entry = ReadEntry(text, $"Entry {entries.Count}");
                state?.Evolve(entry);
                state ??= new RoundState(entry);
                entries.Add(entry);
            }

            return (entries, state ?? throw new VerificationException("The bundle has no entries."));
        }
        catch (IllegalHistoryException error)
        {
            throw new VerificationException(error.Message, error);
        }
    }

    public static MerkleTree TreeOf(IReadOnlyList<string> entries)
    {
        var tree = new MerkleTree();
        foreach (var entry in entries)
        {
            tree.Append(Encoding.UTF8.GetBytes(entry));
        }

        return tree;
    }

    public static Entry ReadEntry(string text, string subject)
    {
        try
        {
            return EntryText.Read(text);
        }
        catch (InvalidAuctionException error)
        {
            throw new VerificationException($"{subject} cannot be read. {error.Message}", error);
        }
    }

    /// <summary>Whose bid or withdrawal an entry is, if it is one.</summary>
    public static string? BidderOf(Entry entry) => (entry as BidPlaced)?.Bidder ?? (entry as Withdrawn)?.Bidder;
}
