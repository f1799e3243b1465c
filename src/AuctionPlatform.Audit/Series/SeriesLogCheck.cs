using System.Text;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit;

/// <summary>What the ledger says of a series' log.</summary>
/// <param name="Size">How many entries it then had.</param>
/// <param name="Root">Their Merkle root.</param>
internal sealed record SeriesLeaf(int Size, string Root);

/// <summary>Folds one series' log, and holds it against its leaves. Its memory does not grow with the log.</summary>
/// <param name="source">Whom to ask.</param>
/// <param name="id">The series' id.</param>
/// <param name="leaves">At least one, in order of size.</param>
/// <param name="opens">Is told of each opening, with the terms and bids that then stood.</param>
internal sealed class SeriesLogCheck(
    ISeriesSource source,
    string id,
    Queue<SeriesLeaf> leaves,
    Action<SeriesState, SeriesOpened> opens
)
{
    private readonly MerkleFrontier _tree = new();
    private Queue<LoggedEntry> _page = [];
    private SeriesState? _state;

    /// <summary>How many entries the ledger vouches for.</summary>
    public int SizeInLedger { get; } = leaves.Last().Size;

    /// <summary>The entries that say that openings were skipped.</summary>
    public List<SeriesSkipped> Skips { get; } = [];

    /// <summary>The series after so many entries, which are no fewer than before.</summary>
    /// <exception cref="VerificationException">The log is at fault.</exception>
    public async Task<SeriesState> AdvanceToAsync(int size)
    {
        if (size < Math.Max(1, _tree.Size) || size > SizeInLedger)
        {
            throw new VerificationException($"A draw names its log at {size} entries, which is not how it then stood.");
        }

        while (_tree.Size < size)
        {
            var (text, entry) = await PeekAsync().ConfigureAwait(false);
            _page.Dequeue();
            Fold(entry);
            _tree.Append(text);
            CheckLeaves();
        }

        return _state!;
    }

    /// <summary>The time of the next entry, if the ledger has one.</summary>
    public async Task<DateTimeOffset?> NextTimeAsync() =>
        _tree.Size < SizeInLedger ? (await PeekAsync().ConfigureAwait(false)).Entry.At : null;

    private async Task<(byte[] Text, SeriesEntry Entry)> PeekAsync()
    {
        if (_page.Count == 0)
        {
            var page = await source.SeriesEntriesAsync(id, (int)_tree.Size).ConfigureAwait(false);
            _page = new(page.Value?.Items ?? throw new VerificationException(page.Refusal!.Message));
        }

        if (!_page.TryPeek(out var next))
        {
            throw new VerificationException($"The ledger has its entry {_tree.Size}, and the node does not give it.");
        }

        try
        {
            var text = Encoding.UTF8.GetBytes(next.Entry);
            return (text, SeriesEntry.Read(text));
        }
        catch (InvalidAuctionException unreadable)
        {
            throw new VerificationException($"Its entry {_tree.Size} cannot be read. {unreadable.Message}", unreadable);
        }
    }

    private void Fold(SeriesEntry entry)
    {
        try
        {
            if (_state is null)
            {
                _state =
                    entry.Series == id
                        ? SeriesState.Begin(entry)
                        : throw new VerificationException("Its log is that of another series.");
                return;
            }

            _state.Evolve(entry);
        }
        catch (IllegalHistoryException illegal)
        {
            throw new VerificationException(illegal.Message, illegal);
        }

        // Neither entry changes the terms or the bids.
        if (entry is SeriesOpened opening)
        {
            opens(_state, opening);
        }
        else if (entry is SeriesSkipped skipped)
        {
            Skips.Add(skipped);
        }
    }

    private void CheckLeaves()
    {
        while (leaves.TryPeek(out var leaf) && leaf.Size <= _tree.Size)
        {
            if (leaves.Dequeue().Root != Convert.ToBase64String(_tree.Root()))
            {
                throw new VerificationException(
                    $"Its first {leaf.Size} entries are not those that the ledger recorded."
                );
            }
        }
    }
}
