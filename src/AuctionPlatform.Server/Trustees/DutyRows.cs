using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Server.ReadModels;
using AuctionPlatform.Server.Rounds;
using Marten;

namespace AuctionPlatform.Server.Trustees;

/// <summary>
/// What a page of events changes in the trustees' duties. A row goes from <c>release</c> by <c>released</c> to
/// <c>confirm</c> and then away, never back, so the page's changes can be made one kind at a time. With round keys it
/// starts at <c>approve</c>, and is at <c>amend</c> while a proposal waits for it; those changes are made in order.
/// </summary>
internal sealed class DutyRows
{
    public static ReadModelTable Table { get; } =
        new(
            "duties",
            """
            create table auction.duties (
              trustee text collate "C",
              round text collate "C",
              due_at timestamptz not null,
              stage text not null,
              primary key (trustee, round));
            create index duties_by_round on auction.duties (round);
            """
        );

    private const string IsGiven = "d.round = given.round and d.trustee = given.trustee";

    private readonly List<(string Trustee, string Round, DateTimeOffset DueAt, string Stage)> _named = [];
    private readonly List<Entry> _approvals = [];
    private readonly List<(string Round, Answer Answer)> _answers = [];
    private readonly List<string> _unsealed = [];
    private readonly List<string> _cancelled = [];

    /// <summary>Takes an entry that <see cref="RoundRows"/> has found readable.</summary>
    public void Add(Entry entry)
    {
        switch (entry)
        {
            case Opened { Terms: { Trustees: { } trustees, ClosesAt: { } closesAt } }:
                var stage = trustees.RoundKeys ? "approve" : "release";
                _named.AddRange(trustees.Ids.Select(id => (id, entry.Round, closesAt.ToUniversalTime(), stage)));
                break;
            case Approved approved when !Ids.IsValid(approved.Trustee):
                throw new DamagedStreamException("it names no trustee");
            case Approved or Proposed or Amended:
                _approvals.Add(entry);
                break;
            case Unsealed:
                _unsealed.Add(entry.Round);
                break;
            case Cancelled:
                _cancelled.Add(entry.Round);
                break;
        }
    }

    public void Add(string round, Answer answer)
    {
        if (!Ids.IsValid(answer.Trustee))
        {
            throw new DamagedStreamException("it names no trustee");
        }

        _answers.Add((round, answer));
    }

    public void Queue(IDocumentOperations operations)
    {
        Rows.Of(_named)
            .Column("trustee", duty => duty.Trustee)
            .Column("round", duty => duty.Round)
            .Column("due_at", duty => duty.DueAt)
            .Column("stage", duty => duty.Stage)
            .QueueInsert(operations, "auction.duties");
        foreach (var entry in _approvals)
        {
            QueueApproval(operations, entry);
        }

        var released = Answers(DutyKind.Release);
        released.Queue(
            operations,
            $"update auction.duties d set stage = 'released' from {released.Given} "
                + $"where {IsGiven} and stage in ('release', 'amend')"
        );

        var unsealed = Rows.Of(_unsealed).Column("round", round => round);
        unsealed.Queue(
            operations,
            $"update auction.duties d set stage = 'confirm' from {unsealed.Given} where d.round = given.round"
        );

        var cancelled = Rows.Of(_cancelled).Column("round", round => round);
        cancelled.Queue(
            operations,
            $"delete from auction.duties d using {cancelled.Given} where d.round = given.round and stage <> 'confirm'"
        );

        var confirmed = Answers(DutyKind.Confirm);
        confirmed.Queue(operations, $"delete from auction.duties d using {confirmed.Given} where {IsGiven}");
    }

    private static void QueueApproval(IDocumentOperations operations, Entry entry)
    {
        var change = Rows.Of([entry])
            .Column("round", _ => entry.Round)
            .Column("trustee", _ => (entry as Approved)?.Trustee)
            .Column("stage", _ => entry is Proposed ? "amend" : "release")
            .Column("due_at", _ => (entry as Amended)?.ClosesAt?.ToUniversalTime());
        change.Queue(
            operations,
            $"""
            update auction.duties d set stage = given.stage, due_at = coalesce(given.due_at, d.due_at)
            from {change.Given} where d.round = given.round and d.trustee = coalesce(given.trustee, d.trustee)
            """
        );
    }

    private Rows<(string Round, Answer Answer)> Answers(DutyKind kind) =>
        Rows.Of(_answers.Where(row => row.Answer.Kind == kind))
            .Column("round", row => row.Round)
            .Column("trustee", row => row.Answer.Trustee);
}
