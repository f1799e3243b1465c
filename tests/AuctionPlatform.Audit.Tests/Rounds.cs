using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit.Tests;

internal static class Rounds
{
    public static RoundTerms Terms { get; } =
        new()
        {
            Mechanism = "round-robin",
            Reserve = 1,
            Goods = [new("top", 9), new("side", 5.5m), new("foot", 3), new("tile", 2), new("tick", 0.125m)],
        };

    /// <summary>Bidding with a replaced and a withdrawn bid. It ranks acme, bolt, cora.</summary>
    public static (Operator Server, Receipt Bolt, Receipt Dune) Bidding(RoundTerms? terms = null)
    {
        var server = new Operator(terms ?? Terms);
        server.Bid("bolt", "2");
        server.Bid("dune", "7");
        server.Bid("acme", "15.25");
        var dune = server.Withdraw("dune");
        var bolt = server.Bid("bolt", "4.333");
        server.Bid("cora", "3");
        return (server, bolt, dune);
    }

    public static RoundTerms Named(string kind) =>
        kind switch
        {
            "procurement" => Terms with { Direction = Direction.Procurement, Reserve = 20.0007m },
            "one winner" => Terms with { MaxWinners = 1 },
            "two capped" => Terms with { MaxWinners = 2, MaxWeight = 8 },
            "capacity" => Terms with
            {
                Mechanism = kind,
                Direction = Direction.Procurement,
                Reserve = 20,
                Roster =
                [
                    new("acme") { Bonus = 2 },
                    new("bolt") { Capacity = 12 },
                    new("cora") { Capacity = 9 },
                    new("dune"),
                ],
            },
            "quality" => Terms with
            {
                Roster = [new("acme", 0.1m), new("bolt"), new("cora", 2), new("dune")],
                Decimals = 0,
            },
            "nash-personal" => Terms with
            {
                Mechanism = kind,
                Roster =
                [
                    .. "acme bolt cora dune"
                        .Split(' ')
                        .Select(
                            (bidder, i) =>
                                new RosterLine(
                                    bidder,
                                    Weights: Terms
                                        .Goods.Index()
                                        .ToDictionary(good => good.Item.Id, good => (Exact)(1 + ((good.Index + i) % 4)))
                                )
                        ),
                ],
            },
            _ => Terms with { Mechanism = kind },
        };
}
