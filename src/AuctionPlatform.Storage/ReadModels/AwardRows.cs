using System.Text.Json;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Storage.Sealing;
using Marten;

namespace AuctionPlatform.Storage.ReadModels;

/// <summary>What a page of settlements adds to the outcomes and to the bidders' running totals.</summary>
internal sealed class AwardRows
{
    private const string AddToTotals = """
        insert into auction.totals as t (bidder, currency_hash, direction, currency, awards, payment, charge)
        select bidder, coalesce(sha256(convert_to(currency, 'UTF8')), ''), direction, currency,
          count(*), sum(payment::numeric), sum(charge::numeric)
        from added group by bidder, currency, direction
        on conflict (bidder, currency_hash, direction) do update
        set awards = t.awards + excluded.awards, payment = t.payment + excluded.payment,
          charge = t.charge + excluded.charge
        """;

    private readonly List<(long Position, Entry Settled, SealedOutcome Round, Award Award)> _awards = [];

    public void Add(long position, Entry settled, SealedOutcome outcome) =>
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
            .Column("direction", row => (int)row.Round.Direction);
        rows.Queue(
            operations,
            $"""
            with added as ({rows.InsertInto("auction.awards")} returning bidder, currency, direction, payment, charge)
            {AddToTotals}
            """
        );
    }
}
