using System.Globalization;
using System.Text;
using AuctionPlatform.Audit;
using AuctionPlatform.Client;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Ledger;

namespace AuctionPlatform.Cli;

/// <summary>The ledger does not extend what the trustee saw before. It must do nothing more for this node.</summary>
internal sealed class ForkException(string message) : Exception(message);

/// <summary>
/// Follows the ledger for a trustee, and cosigns each checkpoint that extends the last one that it saw.
/// </summary>
internal sealed class LedgerWitness(TrusteeFolder folder, AuctionClient node, VerifierKey givenKey, TimeProvider time)
{
    private LogKeys? _keys;
    private string? _cosigned;

    /// <summary>The key that must have signed anything new. It is known once the ledger has been followed.</summary>
    public VerifierKey LogKey => _keys!.Current;

    /// <returns>The ledger's size, if there was something new to cosign.</returns>
    public async Task<long?> CosignAsync(CancellationToken cancel)
    {
        var history = await node.GetLogKeysAsync(cancel);
        var keys = LogKeys.Follow(givenKey, history.Handovers);
        var note = await node.GetLedgerCheckpointAsync(cancel);
        RequireKeyLastSeen(keys, note);
        _keys = keys;

        var checkpoint = await FollowAsync(note, cancel);
        if (checkpoint.Body == _cosigned)
        {
            return null;
        }

        await node.CosignAsync(folder.Trustee.Cosign(note, time.GetUtcNow()), cancel);
        _cosigned = checkpoint.Body;
        return checkpoint.Size;
    }

    /// <summary>
    /// Requires this ending to be in the ledger, or the node could show the trustees a round of their own.
    /// </summary>
    public async Task RequireEndingAsync(Checkpoint ending, CancellationToken cancel)
    {
        var proof = await node.GetProofToConfirmAsync(ending.Round, cancel);
        var ledger = await FollowAsync(proof.Checkpoint, cancel);
        var hash = MerkleProof.LeafHash(Encoding.UTF8.GetBytes(proof.Entry));
        var isInLedger = MerkleProof.ProvesInclusion(hash, proof.Index, ledger.Size, proof.Proof, ledger.Root.Span);
        var leaf = LedgerLeaf.Read(proof.Entry);
        var expected = (ending.Round, ending.Size, Convert.ToBase64String(ending.Root.Span));
        if (!isInLedger || !leaf.IsEnding || (leaf.Round, leaf.Size, leaf.Root) != expected)
        {
            throw new VerificationException("The ledger does not hold this ending of the round.");
        }
    }

    /// <summary>
    /// The given key may have leaked since, so the keys must lead through the one that the folder last saw.
    /// </summary>
    private void RequireKeyLastSeen(LogKeys keys, string note)
    {
        if (folder.Ledger is not { } seen || keys.All.Any(key => key.ToString() == seen.LogKey))
        {
            return;
        }

        if (VerifierKey.Parse(seen.LogKey).LogName != givenKey.LogName)
        {
            throw new CommandException(
                "This folder follows another log than that of --log-key. Use a folder for each."
            );
        }

        // Only a checkpoint that the log signed is evidence. Any other may just come from a wrong address.
        keys.Current.OpenLedger(note);
        var file = folder.KeepEvidence("ledger", new { earlier = seen.Checkpoint, later = note });
        throw new ForkException(
            "The ledger has forked or was rolled back: a change of key that this trustee saw was undone. "
                + $"Both checkpoints are in {file}. Keep this folder, which records the rounds that it opened."
        );
    }

    private async Task<LedgerCheckpoint> FollowAsync(string note, CancellationToken cancel)
    {
        var latest = LogKey.OpenLedger(note);
        var seen = folder.Ledger;
        if (seen is not null)
        {
            var earlier = VerifierKey.Parse(seen.LogKey).OpenLedger(seen.Checkpoint);
            if (earlier.Body == latest.Body && seen.LogKey == LogKey.ToString())
            {
                return latest;
            }

            if (!await ExtendsAsync(earlier, latest, cancel))
            {
                var file = folder.KeepEvidence("ledger", new { earlier = seen.Checkpoint, later = note });
                throw new ForkException(
                    $"The ledger has forked or was rolled back: its checkpoint of {latest.Size} leaves does not extend "
                        + $"the one of {earlier.Size} that this trustee saw. Both are in {file}."
                );
            }

            await RecordEndingsAsync(earlier, latest, cancel);
        }

        folder.Ledger = new(LogKey.ToString(), note);
        return latest;
    }

    /// <summary>Reads the leaves before it cosigns them, so the node cannot end a round behind its back.</summary>
    private async Task RecordEndingsAsync(LedgerCheckpoint earlier, LedgerCheckpoint latest, CancellationToken cancel)
    {
        var watched = folder.WatchedRounds();
        if (watched.Count == 0 || latest.Size == earlier.Size)
        {
            return;
        }

        var tree = await FrontierAsync(earlier, cancel);
        List<LedgerLeaf> endings = [];
        while (tree.Size < latest.Size)
        {
            foreach (var entry in await LeavesAsync(tree.Size, latest.Size, cancel))
            {
                tree.Append(Encoding.UTF8.GetBytes(entry.Entry));
                if (LedgerLeaf.Read(entry.Entry) is { IsEnding: true } leaf && watched.Remove(leaf.Round!))
                {
                    endings.Add(leaf);
                }
            }
        }

        if (!latest.Root.Span.SequenceEqual(tree.Root()))
        {
            throw new VerificationException("The leaves that the node gives are not those of its signed ledger.");
        }

        endings.ForEach(folder.RecordEnding);
    }

    private async Task<MerkleFrontier> FrontierAsync(LedgerCheckpoint known, CancellationToken cancel)
    {
        if (known.Size == 0)
        {
            return new();
        }

        var toNext = await node.GetConsistencyProofAsync(known.Size, known.Size + 1, cancel);
        return MerkleFrontier.At(known, toNext.Proof);
    }

    private async Task<List<LedgerEntry>> LeavesAsync(long first, long end, CancellationToken cancel)
    {
        var after = first == 0 ? null : (first - 1).ToString(CultureInfo.InvariantCulture);
        var limit = (int)Math.Min(end - first, ApiLimits.PageItems);
        var page = await node.GetLedgerEntriesAsync(after, limit, cancel);
        return page.Items is []
            ? throw new VerificationException($"The node signs {end} leaves, but withholds leaf {first}.")
            : [.. page.Items.Take(limit)];
    }

    private async Task<bool> ExtendsAsync(LedgerCheckpoint earlier, LedgerCheckpoint latest, CancellationToken cancel)
    {
        if (latest.Size <= earlier.Size)
        {
            return latest.Body == earlier.Body;
        }

        if (earlier.Size == 0)
        {
            return true;
        }

        var proof = (await node.GetConsistencyProofAsync(earlier.Size, latest.Size, cancel)).Proof;
        return MerkleProof.ProvesConsistency(earlier.Size, earlier.Root.Span, latest.Size, latest.Root.Span, proof);
    }
}
