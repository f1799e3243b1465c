using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Server.ReadModels;
using Marten;

namespace AuctionPlatform.Server.Bills;

/// <summary>What a page of deliveries, voids and credits adds to the bills. Awards have their own table.</summary>
internal sealed class BillRows
{
    /// <summary>Voids and credits, which people and webhooks are told of.</summary>
    public const string IsNews = "kind <> 1";

    private readonly List<(long Position, BillLine Line)> _lines = [];

    public static ReadModelTable Table { get; } =
        new(
            "bill_lines",
            $"""
            create table auction.bill_lines (
                position bigint not null, bidder text collate "C" not null, index int not null, at timestamptz not null,
                kind int not null, round text collate "C", direction int not null, currency text, quantity text,
                amount text not null, reason text, actor text not null, id text, forecast text);
            create index bill_lines_by_time on auction.bill_lines (at, position);
            create index bill_lines_by_bidder on auction.bill_lines (bidder, at, position);
            create index bill_news on auction.bill_lines (position) where {IsNews};
            """
        );

    public void Add(long position, BillLine line) => _lines.Add((position, line));

    public void Queue(IDocumentOperations operations, bool withTotals)
    {
        var rows = Rows.Of(_lines)
            .Column("position", row => row.Position)
            .Column("bidder", row => row.Line.Bidder)
            .Column("index", row => row.Line.Index)
            .Column("at", row => row.Line.At.ToUniversalTime())
            .Column("kind", row => (int)row.Line.Kind)
            .Column("round", row => row.Line.Round)
            .Column("direction", row => (int)row.Line.Direction)
            .Column("currency", row => row.Line.Currency)
            .Column("quantity", row => row.Line.Quantity?.ToString())
            .Column("amount", row => row.Line.Amount)
            .Column("reason", row => row.Line.Reason)
            .Column("actor", row => row.Line.By)
            .Column("id", row => row.Line.Id)
            .Column("forecast", row => row.Line.Forecast?.ToString());
        var insert = rows.InsertInto("auction.bill_lines");
        rows.Queue(operations, withTotals ? RunningTotals.AddInserted(insert, RunningTotals.OfLines) : insert);
    }
}
