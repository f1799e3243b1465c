using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Server.ReadModels;
using Marten;

namespace AuctionPlatform.Server.Mail;

/// <summary>
/// The events of a page that people may be mailed about. They are to mail what the feed is to webhooks.
/// </summary>
internal sealed class NoticeRows
{
    public static ReadModelTable Table { get; } =
        new(
            "notices",
            """
            create table auction.notices (
              position bigint primary key,
              stream text not null,
              index int not null,
              at timestamptz not null,
              is_invitation bool not null);
            create index notices_by_stream on auction.notices (stream, position);
            """
        );

    private readonly List<Row> _rows = [];
    private readonly HashSet<string> _instantRounds = [];

    public void Add(long position, string stream, int index, AccountEntry entry)
    {
        var isInvitation = entry is Registered { Invitation.Mailed: true } or Invited { Invitation.Mailed: true };
        if (isInvitation || entry is KeyRotated or Invited or EmailChanged or Resumed or Registered { HasEmail: true })
        {
            _rows.Add(new(position, stream, index, entry.At, isInvitation));
        }
    }

    /// <summary>An instant round that a page's end cuts in two gets a row, but no mail comes of it.</summary>
    public void Add(long position, string stream, Entry entry)
    {
        if (entry is Opened { BidsFrom: BidSource.Operator })
        {
            _instantRounds.Add(stream);
        }

        var isNews = entry is Opened { Terms.Roster: not null } or Amended or Cancelled or Settled;
        if (isNews && !_instantRounds.Contains(stream))
        {
            _rows.Add(new(position, stream, entry.Index, entry.At, IsInvitation: false));
        }
    }

    public void Add(long position, BillEntry entry)
    {
        if (entry.Kind != BillKind.Delivery)
        {
            _rows.Add(new(position, Streams.OfBill(entry.Bidder), entry.Index, entry.At, IsInvitation: false));
        }
    }

    public void Queue(IDocumentOperations operations) =>
        Rows.Of(_rows)
            .Column("position", row => row.Position)
            .Column("stream", row => row.Stream)
            .Column("index", row => row.Index)
            .Column("at", row => row.At.ToUniversalTime())
            .Column("is_invitation", row => row.IsInvitation)
            .QueueInsert(operations, "auction.notices");

    private sealed record Row(long Position, string Stream, int Index, DateTimeOffset At, bool IsInvitation);
}
