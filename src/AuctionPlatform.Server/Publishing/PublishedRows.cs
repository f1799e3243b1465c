using AuctionPlatform.Server.ReadModels;
using Marten;

namespace AuctionPlatform.Server.Publishing;

/// <summary>The ids of the rounds with open disclosure, so that a caller with no key wakes no other round.</summary>
internal sealed class PublishedRows
{
    private readonly List<string> _rounds = [];

    public static ReadModelTable Table { get; } =
        new("published", """create table auction.published (round text collate "C" primary key);""");

    public void Add(Entry entry)
    {
        if (entry is Opened { Terms.Disclosure: Disclosure.Open })
        {
            _rounds.Add(entry.Round);
        }
    }

    /// <summary>A pruned round stays listed, so that its link tells a reader with no key where it went.</summary>
    public void AddPruned(IEnumerable<string> rounds) => _rounds.AddRange(rounds);

    public void Queue(IDocumentOperations operations)
    {
        var rows = Rows.Of(_rounds).Column("round", round => round);
        rows.Queue(operations, $"{rows.InsertInto("auction.published")} on conflict do nothing");
    }
}
