using AuctionPlatform.Server.ReadModels;
using Marten;

namespace AuctionPlatform.Server.Accounts;

/// <summary>What a page of events changes in the lists of accounts.</summary>
internal sealed class AccountRows
{
    public static ReadModelTable Table { get; } =
        new(
            "accounts",
            """
            create table auction.accounts (
              role int,
              id text collate "C",
              name text not null,
              suspended bool not null,
              has_email bool not null default false,
              invited_at timestamptz,
              public_key text,
              erased bool not null default false, scope int,
              primary key (role, id));
            """
        );

    private readonly Dictionary<(Role Role, string Id), Change> _changes = [];

    public void Add(string stream, AccountEntry entry)
    {
        if (entry is Registered { Name: var name, PublicKey: var publicKey })
        {
            Validation.CheckText(name, "the name");
            Validation.CheckText(publicKey ?? "", "the public key");
        }

        if (entry is Renamed { Name: var newName })
        {
            Validation.CheckText(newName, "the name");
        }

        if (entry is Redeemed { PublicKey: { } made })
        {
            Validation.CheckText(made, "the public key");
        }

        var account = (Streams.RoleOf(stream), Streams.IdOf(stream));
        var before = _changes.GetValueOrDefault(account) ?? new();
        _changes[account] = entry switch
        {
            Registered registered => Start(registered),
            Invited => before with { ChangesKey = true, InvitedAt = entry.At },
            Redeemed { PublicKey: { } key } => before with { ChangesKey = true, InvitedAt = null, PublicKey = key },
            KeyRotated or Redeemed => before with { ChangesKey = true, InvitedAt = null },
            EmailChanged changed => before with { HasEmail = changed.HasEmail },
            Suspended => before with { IsSuspended = true },
            Resumed => before with { IsSuspended = false },
            Removed => before with { IsRemoved = true },
            Renamed renamed => before with { Name = renamed.Name },
            Erased => Erasure(Streams.IdOf(stream)) with { IsRemoved = before.IsRemoved, IsNew = before.IsNew },
            _ => throw new InvalidOperationException($"No row is written for {entry.GetType().Name}."),
        };
    }

    public void Queue(IDocumentOperations operations)
    {
        var rows = Rows.Of(_changes)
            .Column("role", row => (int)row.Key.Role)
            .Column("id", row => row.Key.Id)
            .Column("name", row => row.Value.Name)
            .Column("public_key", row => row.Value.PublicKey)
            .Column("suspended", row => row.Value.IsSuspended)
            .Column("has_email", row => row.Value.HasEmail)
            .Column("changes_key", row => row.Value.ChangesKey)
            .Column("invited_at", row => row.Value.InvitedAt?.ToUniversalTime())
            .Column("erased", row => row.Value.IsErased)
            .Column("scope", row => (int?)row.Value.Scope)
            .Column("is_new", row => row.Value.IsNew)
            .Column("removed", row => row.Value.IsRemoved);
        rows.Queue(
            operations,
            $"""
            merge into auction.accounts a using {rows.Given} on a.role = given.role and a.id = given.id
            when matched and given.removed then delete
            when matched then update set
              name = coalesce(given.name, a.name),
              public_key = coalesce(given.public_key, a.public_key),
              suspended = coalesce(given.suspended, a.suspended),
              erased = a.erased or given.erased,
              has_email = coalesce(given.has_email, a.has_email),
                scope = case when given.is_new or given.erased then given.scope else a.scope end,
              invited_at = case when given.changes_key then given.invited_at else a.invited_at end
            when not matched and not given.removed and (given.is_new or not given.erased) then
              insert (role, id, name, public_key, suspended, has_email, invited_at, erased, scope)
              values (given.role, given.id, coalesce(given.name, given.id), given.public_key,
                given.suspended is true, given.has_email is true, given.invited_at, given.erased, given.scope)
            """
        );
    }

    private static Change Erasure(string id) =>
        new()
        {
            Name = id,
            IsSuspended = false,
            HasEmail = false,
            ChangesKey = true,
            IsErased = true,
        };

    private static Change Start(Registered entry) =>
        new()
        {
            IsNew = true,
            Name = entry.Name,
            PublicKey = entry.PublicKey,
            Scope = entry.Scope,
            IsSuspended = false,
            HasEmail = entry.HasEmail,
            ChangesKey = true,
            InvitedAt = entry.Invitation is null ? null : entry.At,
        };

    /// <summary>What is null stays as it is, but for <see cref="InvitedAt"/> when the key changes.</summary>
    private sealed record Change
    {
        public string? Name { get; init; }

        public string? PublicKey { get; init; }

        public KeyScope? Scope { get; init; }

        public bool? IsSuspended { get; init; }

        public bool? HasEmail { get; init; }

        public bool ChangesKey { get; init; }

        public DateTimeOffset? InvitedAt { get; init; }

        public bool IsRemoved { get; init; }

        public bool IsErased { get; init; }

        /// <summary>Whether it registered in this page. An erasure must not list an account that was removed before.</summary>
        public bool IsNew { get; init; }
    }
}
