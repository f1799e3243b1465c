using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Server.Tests.Support;
using Microsoft.Extensions.DependencyInjection;
using static AuctionPlatform.Server.Tests.Ledger.LedgerSteps;

namespace AuctionPlatform.Server.Tests.Trustees;

/// <summary>What a node can sign besides its real history, since it holds the log's key.</summary>
internal sealed class Forger(TestNode node)
{
    private readonly LogSigner _signer = node.Node.Services.GetRequiredService<LogSigner>();

    /// <summary>A log whose only entry opens the round on changed terms.</summary>
    public async Task<SignedTerms> TermsAsync(string round, Func<RoundTerms, RoundTerms> change)
    {
        var opened = (Opened)EntryText.Read((await node.Operator.GetEventsAsync(round)).Items[0].Entry);
        return Terms(round, [EntryText.Write(opened with { Terms = change(opened.Terms) })]);
    }

    /// <summary>A log of just these entries.</summary>
    public SignedTerms Terms(string round, IReadOnlyList<string> entries)
    {
        var tree = TreeOf(entries);
        var proven = entries.Select(
            (entry, index) => new ProvenEntry(index, entry, tree.InclusionProof(index, tree.Size))
        );
        return new(Sign(round, entries), [.. proven]);
    }

    public string Sign(string round, IReadOnlyList<string> entries) =>
        _signer.Sign(round, entries.Count, TreeOf(entries).RootAt(entries.Count));

    /// <summary>A round's bundle, with another record of how the trustees opened it.</summary>
    public async Task<AuditBundle> OpeningAsync(string round, Func<Unsealed, Unsealed> change)
    {
        var real = await node.Operator.GetAuditBundleAsync(round);
        string[] entries =
        [
            .. real.Entries.Select(text =>
                EntryText.Read(text) is Unsealed unsealed ? EntryText.Write(change(unsealed)) : text
            ),
        ];
        return real with { Entries = entries, Checkpoint = Sign(round, entries), Confirmations = [] };
    }

    /// <summary>One round's bundle under another's id, and a ledger of its own that holds it.</summary>
    public async Task<(AuditBundle Bundle, LedgerProof Proof)> HistoryAsync(string round, string posingAs)
    {
        var real = await node.Operator.GetAuditBundleAsync(round);
        string[] entries = [.. real.Entries.Select(entry => entry.Replace(round, posingAs, StringComparison.Ordinal))];
        var leaf = new LedgerLeaf
        {
            Type = LeafType.Settled,
            Round = posingAs,
            Size = entries.Length,
            Root = Convert.ToBase64String(TreeOf(entries).RootAt(entries.Length)),
            At = EntryText.Read(entries[^1]).At,
        };
        var text = Asserts.Json(leaf);
        var proof = new LedgerProof(0, text, _signer.SignLedger(1, TreeOf([text]).RootAt(1)), [], []);
        return (real with { Entries = entries, Checkpoint = Sign(posingAs, entries) }, proof);
    }
}
