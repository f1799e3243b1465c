using System.Text.Json;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Storage.Sealing;
using Marten;

namespace AuctionPlatform.Storage.ReadModels;

/// <summary>What a page of settlements adds to the outcomes and to the bidders' running totals.</summary>
internal sealed class AwardRows
{
    private const string Insert = """
        with added as (
          insert into auction.awards select * from unnest(?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
          returning bidder, currency, direction, payment, charge)
        insert into auction.totals as t
        select bidder, coalesce(sha256(convert_to(currency, 'UTF8')), ''), direction, currency, count(*), sum(payment::numeric), sum(charge::numeric)
        from added group by bidder, currency, direction
        on conflict (bidder, currency_hash, direction) do update
        set awards = t.awards + excluded.awards, payment = t.payment + excluded.payment, charge = t.charge + excluded.charge
        """;

    private readonly List<(long Position, Entry Settled, SealedOutcome Round, Award Award)> _awards = [];

    public void Add(long position, Entry settled, SealedOutcome outcome) =>
        _awards.AddRange(outcome.Outcome.Awards.Select(award => (position, settled, outcome, award)));

    public void Queue(IDocumentOperations operations) =>
        operations.QueueRows(Insert, _awards, rows =>
            [
                rows.Column(row => row.Award.Bidder),
                rows.Column(row => row.Position),
                rows.Column(row => row.Settled.Round),
                rows.Column(row => row.Settled.At.ToUniversalTime()),
                rows.Column(row => row.Award.Rank),
                rows.Column(row => JsonSerializer.Serialize(row.Award.Goods, AuctionJson.Options)),
                rows.Column(row => row.Award.Weight.ToString()),
                rows.Column(row => row.Award.Amount.ToString()),
                rows.Column(row => row.Award.Payment.ToString()),
                rows.Column(row => row.Award.Charge),
                rows.Column(row => row.Round.Currency),
                rows.Column(row => (int)row.Round.Direction),
            ]
        );
}
