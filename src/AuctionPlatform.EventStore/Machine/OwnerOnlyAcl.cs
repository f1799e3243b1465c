using System.Runtime.Versioning;
using System.Security.AccessControl;
using System.Security.Principal;

namespace AuctionPlatform.EventStore.Machine;

/// <summary>Windows' form of the modes 600 and 700: the current user alone, and nothing inherited from above.</summary>
[SupportedOSPlatform("windows")]
internal static class OwnerOnlyAcl
{
    public static FileSecurity ForFile() => Restrict(new FileSecurity(), InheritanceFlags.None);

    public static DirectorySecurity ForFolder() =>
        Restrict(new DirectorySecurity(), InheritanceFlags.ContainerInherit | InheritanceFlags.ObjectInherit);

    private static T Restrict<T>(T security, InheritanceFlags passedOn)
        where T : FileSystemSecurity
    {
        using var user = WindowsIdentity.GetCurrent();
        security.SetAccessRuleProtection(isProtected: true, preserveInheritance: false);
        security.AddAccessRule(
            new(user.User!, FileSystemRights.FullControl, passedOn, PropagationFlags.None, AccessControlType.Allow)
        );
        return security;
    }
}
