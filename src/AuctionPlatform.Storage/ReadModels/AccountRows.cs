using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Storage.Events;
using Marten;

namespace AuctionPlatform.Storage.ReadModels;

/// <summary>What a page of events changes in the lists of bidders and auditors.</summary>
internal sealed class AccountRows
{
    private readonly Dictionary<string, Change> _changes = [];

    public void Add(string stream, AccountEntry entry)
    {
        Validation.CheckText((entry as Registered)?.Name ?? "", "the name");
        var before = _changes.GetValueOrDefault(stream);
        if (entry is not KeyRotated)
        {
            _changes[stream] = new((entry as Registered)?.Name ?? before.NewName, entry is Suspended, entry is Removed);
        }
    }

    public void Queue(IDocumentOperations operations) =>
        operations.QueueRows(
            """
            merge into auction.accounts a using unnest(?, ?, ?, ?, ?) as c (role, id, name, suspended, removed) on a.role = c.role and a.id = c.id
            when matched and c.removed then delete
            when matched then update set name = coalesce(c.name, a.name), suspended = c.suspended
            when not matched and not c.removed then insert values (c.role, c.id, coalesce(c.name, c.id), c.suspended)
            """,
            _changes.ToList(),
            rows =>
                [
                    rows.Column(row => (int)Streams.RoleOf(row.Key)),
                    rows.Column(row => Streams.IdOf(row.Key)),
                    rows.Column(row => row.Value.NewName),
                    rows.Column(row => row.Value.Suspended),
                    rows.Column(row => row.Value.Removed),
                ]
        );

    private readonly record struct Change(string? NewName, bool Suspended, bool Removed);
}
