using System.Xml.Linq;
using AuctionPlatform.EventStore.Sealing;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.DataProtection.AuthenticatedEncryption.ConfigurationModel;
using Microsoft.AspNetCore.DataProtection.KeyManagement;
using Microsoft.AspNetCore.DataProtection.Repositories;
using Microsoft.Extensions.DependencyInjection;

namespace AuctionPlatform.Web.WebConsole.SignIn;

/// <summary>
/// A key ring of one key that follows from the master key. So every node reads every node's cookies and forms, and
/// nothing is stored.
/// </summary>
internal sealed class DerivedKeyRing(MasterKey masterKey) : IXmlRepository
{
    public static void AddTo(IServiceCollection services, MasterKey masterKey)
    {
        // The default name is the folder of the program, which may differ between nodes.
        services.AddDataProtection().SetApplicationName(nameof(AuctionPlatform)).DisableAutomaticKeyGeneration();
        services.Configure<KeyManagementOptions>(keys => keys.XmlRepository = new DerivedKeyRing(masterKey));
    }

    public IReadOnlyCollection<XElement> GetAllElements()
    {
        using var secret = new Secret(masterKey.Derive("console/key"));
        var descriptor = new AuthenticatedEncryptorDescriptor(
            new AuthenticatedEncryptorConfiguration(),
            secret
        ).ExportToXml();
        return
        [
            new XElement(
                "key",
                new XAttribute("id", new Guid(masterKey.Derive("console/key-id").AsSpan(..16))),
                new XAttribute("version", 1),
                new XElement("creationDate", DateTimeOffset.UnixEpoch),
                new XElement("activationDate", DateTimeOffset.UnixEpoch),
                new XElement("expirationDate", DateTimeOffset.UnixEpoch.AddYears(1_000)),
                new XElement(
                    "descriptor",
                    new XAttribute("deserializerType", descriptor.DeserializerType.AssemblyQualifiedName!),
                    descriptor.SerializedDescriptorElement
                )
            ),
        ];
    }

    public void StoreElement(XElement element, string friendlyName) =>
        throw new NotSupportedException("The console's only key is derived, never stored.");
}
