namespace AuctionPlatform.Audit;

// This part holds what one audit knows of the ones before it, and the names by which it sees that nothing is twice.
public sealed partial class HistoryAudit
{
    private AuditState? _extended;
    private AuditState? _forsaken;

    /// <summary>Whether the ledger was read whole and extends any earlier state, so that it may replace that.</summary>
    public bool HasState => _reached is not null && _forsaken is null;

    private IEnumerable<string> AllNames => SortedLines.Merge([_extended?.Names ?? [], _names.Read()]);

    /// <summary>
    /// Before the run, holds the ledger against the last audit's. One that does not extend it is a fault.
    /// </summary>
    /// <param name="state">What that audit left.</param>
    /// <param name="proof">
    /// The consistency proof from its size to this checkpoint's; empty if there can be none.
    /// </param>
    /// <param name="skipVerified">Whether to leave out the leaves and rounds that earlier audits dealt with.</param>
    public void Continue(AuditState state, IReadOnlyList<string> proof, bool skipVerified)
    {
        if (WhyNotExtended(state, proof) is { } fault)
        {
            _findings.Add(Findings.Ledger, fault);
            _forsaken = state;
            return;
        }

        _extended = state;
        if (skipVerified && state.Bookmark.Suits(_scope.Period))
        {
            _start = state.Bookmark;
        }
    }

    /// <summary>
    /// After the run, writes the state for the next audit. Write it beside the old one, which it reads.
    /// </summary>
    /// <exception cref="InvalidOperationException"><see cref="HasState"/> is false.</exception>
    public void WriteState(Stream output)
    {
        if (_reached is null || !HasState)
        {
            throw new InvalidOperationException("The ledger is at fault, and the old state is the evidence of it.");
        }

        // The bookmark stays behind a fault, so that the next audit of this period names it again.
        var earlier = _extended?.Bookmark ?? Bookmark.Start;
        var moves = _findings.Faults.Count == 0 && _reached.Size >= earlier.Size;
        AuditState.Write(output, _keys.Current, _scope.Checkpoint, moves ? _reached : earlier, AllNames);
    }

    private string? WhyNotExtended(AuditState state, IReadOnlyList<string> proof)
    {
        var (_, size, root) = state.Checkpoint;
        if (!_keys.All.Any(state.Key.IsSameAs))
        {
            return $"The state's checkpoint is signed by {state.Key.Label}, which the node's keys do not follow from. "
                + "Either a change of key was undone, or the state is that of another log.";
        }

        if (size > Checkpoint.Size)
        {
            return $"It has {Checkpoint.Size} leaves, but had {size} at the last audit, so it was rolled back.";
        }

        return size == 0 || MerkleProof.ProvesConsistency(size, root.Span, Checkpoint.Size, Checkpoint.Root.Span, proof)
            ? null
            : $"It does not extend the {size} leaves of the last audit, so it was forked.";
    }

    private void Name(long index, string name)
    {
        if (index >= (_extended?.Checkpoint.Size ?? 0))
        {
            _names.Add(name);
        }
    }

    /// <summary>A name is a round, or an account with a space and the size after its change.</summary>
    private void CheckNames()
    {
        string? previous = null;
        foreach (var name in AllNames)
        {
            if (name == previous)
            {
                _findings.Add(name.Split(' ')[0], "The ledger has it twice, so it was undone and done again.");
            }

            previous = name;
        }

        if (_forsaken?.Key.LogName == _keys.Current.LogName)
        {
            NameWhatWasLost(_forsaken.Names);
        }
    }

    private void NameWhatWasLost(IEnumerable<string> earlier)
    {
        using var present = _names.Read().GetEnumerator();
        var hasMore = present.MoveNext();
        foreach (var name in earlier)
        {
            while (hasMore && string.CompareOrdinal(present.Current, name) < 0)
            {
                hasMore = present.MoveNext();
            }

            if (!hasMore || present.Current != name)
            {
                _findings.Add(name.Split(' ')[0], "The last audit saw a leaf for it that the ledger no longer has.");
            }
        }
    }
}
