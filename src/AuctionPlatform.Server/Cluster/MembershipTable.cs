namespace AuctionPlatform.Server.Cluster;

/// <summary>What a silo asks of the store.</summary>
internal sealed class MembershipTable(MembershipStore store, ILocalSiloDetails self) : IMembershipTable
{
    /// <summary>
    /// A silo joins only when every active member answers it, so killed members would hold up a restart until they
    /// timed out. One whose port refuses connections is gone, unless its heart still beats. One that is merely silent
    /// is left to Orleans's probes.
    /// </summary>
    public async Task InitializeMembershipTableAsync(
        bool tryInitTableVersion,
        CancellationToken cancellationToken = default
    )
    {
        var listed = (await store.ReadAsync(cancellationToken))
            .Members.Select(row => row.Item1)
            .Where(member => member.Status != SiloStatus.Dead);
        await Task.WhenAll(listed.Select(member => DeclareDeadIfGoneAsync(member, cancellationToken)));
    }

    public Task<MembershipTableData> ReadAllAsync(CancellationToken cancellationToken = default) =>
        store.ReadAsync(cancellationToken);

    public async Task<MembershipTableData> ReadRowAsync(SiloAddress key, CancellationToken cancellationToken = default)
    {
        var table = await store.ReadAsync(cancellationToken);
        return table.TryGet(key) is { } row
            ? new MembershipTableData(row, table.Version)
            : new MembershipTableData(table.Version);
    }

    public Task<bool> InsertRowAsync(
        MembershipEntry entry,
        TableVersion tableVersion,
        CancellationToken cancellationToken = default
    ) => store.TryWriteAsync(entry, tableVersion, cancellationToken);

    public Task<bool> UpdateRowAsync(
        MembershipEntry entry,
        string etag,
        TableVersion tableVersion,
        CancellationToken cancellationToken = default
    ) => store.TryWriteAsync(entry, tableVersion, cancellationToken);

    public Task UpdateIAmAliveAsync(MembershipEntry entry, CancellationToken cancellationToken = default) =>
        store.MarkAliveAsync(entry, cancellationToken);

    public Task CleanupDefunctSiloEntriesAsync(
        DateTimeOffset beforeDate,
        CancellationToken cancellationToken = default
    ) => store.DeleteDeadAsync(beforeDate, cancellationToken);

    public Task DeleteMembershipTableEntriesAsync(string clusterId, CancellationToken cancellationToken = default) =>
        store.DeleteAllAsync(cancellationToken);

    // Orleans still requires these older forms.
    Task IMembershipTable.InitializeMembershipTable(bool tryInitTableVersion) =>
        InitializeMembershipTableAsync(tryInitTableVersion);

    Task<MembershipTableData> IMembershipTable.ReadAll() => ReadAllAsync();

    Task<MembershipTableData> IMembershipTable.ReadRow(SiloAddress key) => ReadRowAsync(key);

    Task<bool> IMembershipTable.InsertRow(MembershipEntry entry, TableVersion tableVersion) =>
        InsertRowAsync(entry, tableVersion);

    Task<bool> IMembershipTable.UpdateRow(MembershipEntry entry, string etag, TableVersion tableVersion) =>
        UpdateRowAsync(entry, etag, tableVersion);

    Task IMembershipTable.UpdateIAmAlive(MembershipEntry entry) => UpdateIAmAliveAsync(entry);

    Task IMembershipTable.CleanupDefunctSiloEntries(DateTimeOffset beforeDate) =>
        CleanupDefunctSiloEntriesAsync(beforeDate);

    Task IMembershipTable.DeleteMembershipTableEntries(string clusterId) =>
        DeleteMembershipTableEntriesAsync(clusterId);

    private async Task DeclareDeadIfGoneAsync(MembershipEntry member, CancellationToken cancel)
    {
        var endpoint = member.SiloAddress.Endpoint;
        if (endpoint.Equals(self.SiloAddress.Endpoint) || await SiloPort.RefusesAsync(endpoint, cancel))
        {
            await RequireNoHeartbeatAsync(member, cancel);
            await store.DeclareDeadAsync(member.SiloAddress, self.SiloAddress, cancel);
        }
    }

    // Another machine's silo may refuse only us: it advertises its own loopback, or a firewall stands between.
    private async Task RequireNoHeartbeatAsync(MembershipEntry member, CancellationToken cancel)
    {
        if (member.HostName == self.DnsHostName)
        {
            return;
        }

        await Task.Delay(ClusterTimings.Heartbeat * 1.5, cancel);
        var later = (await store.ReadAsync(cancel)).TryGet(member.SiloAddress)?.Item1;
        if (later is { Status: not SiloStatus.Dead } && later.IAmAliveTime > member.IAmAliveTime)
        {
            throw new StartupException(
                $"The silo on {member.HostName} is alive, but cannot be reached from here at {member.SiloAddress.Endpoint}. "
                    + "Give each silo its machine's address with --advertise, and let the others through to its --silo-port."
            );
        }
    }
}
