using System.Text.Json;
using AuctionPlatform.Server.ReadModels;
using Marten;

namespace AuctionPlatform.Server.Bills;

/// <summary>What a page of settlements adds to the outcomes and to the bidders' running totals.</summary>
internal sealed class AwardRows
{
    public static ReadModelTable Table { get; } =
        new(
            "awards",
            """
            create table auction.awards (
              bidder text collate "C",
              position bigint,
              round text collate "C" not null,
              settled_at timestamptz not null,
              rank int not null,
              goods text not null,
              weight text not null,
              amount text not null,
              payment text not null,
              charge text not null,
              currency text,
              direction int not null,
              by_delivery bool not null default false,
              reoffers text collate "C",
              pruned int,
              primary key (bidder, position));
            create index awards_reoffered on auction.awards (reoffers) where reoffers is not null;
            create index awards_by_time on auction.awards (settled_at, position, rank);
            create index awards_by_bidder on auction.awards (bidder, settled_at, position, rank);
            """
        );

    private readonly List<(long Position, Entry Settled, OutcomeSecret Round, Award Award)> _awards = [];

    public void Add(long position, Entry settled, OutcomeSecret outcome) =>
        _awards.AddRange(outcome.Outcome.Awards.Select(award => (position, settled, outcome, award)));

    public void Queue(IDocumentOperations operations, bool withTotals)
    {
        // Two of the three indexes begin with the bidder, so its rows then find their pages in the cache.
        var rows = Rows.Of(_awards.OrderBy(row => row.Award.Bidder, StringComparer.Ordinal))
            .Column("bidder", row => row.Award.Bidder)
            .Column("position", row => row.Position)
            .Column("round", row => row.Settled.Round)
            .Column("settled_at", row => row.Settled.At.ToUniversalTime())
            .Column("rank", row => row.Award.Rank)
            .Column("goods", row => GoodsOf(row.Award))
            .Column("weight", row => row.Award.Weight.ToString())
            .Column("amount", row => row.Award.Amount.ToString())
            .Column("payment", row => row.Award.Payment.ToString())
            .Column("charge", row => row.Award.Charge)
            .Column("currency", row => row.Round.Currency)
            .Column("direction", row => (int)row.Round.Direction)
            .Column("by_delivery", row => row.Round.Billing == BillingBasis.Delivery)
            .Column("reoffers", row => row.Round.Reoffers);
        var insert = rows.InsertInto("auction.awards");
        rows.Queue(operations, withTotals ? RunningTotals.AddInserted(insert, RunningTotals.OfAwards) : insert);
    }

    private static string GoodsOf(Award award) =>
        award.Goods.Count == 0 ? "[]" : JsonSerializer.Serialize(award.Goods, AuctionJson.Options);
}
