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
                by_delivery bool not null default false, reoffers text collate "C", primary key (bidder, position));
            create index awards_reoffered on auction.awards (reoffers) where reoffers is not null;
            create index awards_by_time on auction.awards (settled_at, position, rank);
            """
        );

    public static ReadModelTable Totals { get; } =
        new(
            "totals",
            """
            -- A currency is free text, and may be too long for an index.
            create table auction.totals (
              bidder text collate "C",
              currency_hash bytea,
              direction int,
              currency text,
              awards bigint not null,
              payment numeric not null,
              charge numeric not null,
              primary key (bidder, currency_hash, direction)) with (fillfactor = 70);
            """
        );

    private const string AddToTotals = """
        insert into auction.totals as t (bidder, currency_hash, direction, currency, awards, payment, charge)
        select bidder, coalesce(sha256(convert_to(currency, 'UTF8')), ''), direction, currency,
          count(*), sum(payment::numeric), sum(charge::numeric)
        from added group by bidder, currency, direction
        on conflict (bidder, currency_hash, direction) do update
        set awards = t.awards + excluded.awards, payment = t.payment + excluded.payment,
          charge = t.charge + excluded.charge
        """;

    private readonly List<(long Position, Entry Settled, OutcomeSecret Round, Award Award)> _awards = [];

    public void Add(long position, Entry settled, OutcomeSecret outcome) =>
        _awards.AddRange(outcome.Outcome.Awards.Select(award => (position, settled, outcome, award)));

    public void Queue(IDocumentOperations operations)
    {
        var rows = Rows.Of(_awards)
            .Column("bidder", row => row.Award.Bidder)
            .Column("position", row => row.Position)
            .Column("round", row => row.Settled.Round)
            .Column("settled_at", row => row.Settled.At.ToUniversalTime())
            .Column("rank", row => row.Award.Rank)
            .Column("goods", row => JsonSerializer.Serialize(row.Award.Goods, AuctionJson.Options))
            .Column("weight", row => row.Award.Weight.ToString())
            .Column("amount", row => row.Award.Amount.ToString())
            .Column("payment", row => row.Award.Payment.ToString())
            .Column("charge", row => row.Award.Charge)
            .Column("currency", row => row.Round.Currency)
            .Column("direction", row => (int)row.Round.Direction)
            .Column("by_delivery", row => row.Round.Billing == BillingBasis.Delivery)
            .Column("reoffers", row => row.Round.Reoffers);
        rows.Queue(
            operations,
            $"""
            with added as ({rows.InsertInto("auction.awards")} returning bidder, currency, direction, payment, charge)
            {AddToTotals}
            """
        );
    }
}
