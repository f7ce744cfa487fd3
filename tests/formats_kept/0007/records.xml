<?xml version='1.0' encoding='UTF-8'?>
<pfif:pfif xmlns:pfif="http://zesty.ca/pfif/1.4">
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>sample.example.org/person.1.1</pfif:person_record_id>
  <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-19T00:00:00Z</pfif:expiry_date>
  <pfif:author_name>Neighbour</pfif:author_name>
  <pfif:source_name>Field hospital (invented)</pfif:source_name>
  <pfif:source_date>2026-12-16T05:27:36Z</pfif:source_date>
  <pfif:full_name>Esther Cardona Gómez</pfif:full_name>
  <pfif:given_name>Esther</pfif:given_name>
  <pfif:family_name>Cardona Gómez</pfif:family_name>
  <pfif:description>Walks with a stick.</pfif:description>
  <pfif:sex>female</pfif:sex>
  <pfif:age>26</pfif:age>
  <pfif:home_city>Policarpa</pfif:home_city>
  <pfif:home_country>CO</pfif:home_country>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.1.1</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.1</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Shelter volunteer</pfif:author_name>
    <pfif:source_date>2026-12-17T04:34:28Z</pfif:source_date>
    <pfif:status>information_sought</pfif:status>
    <pfif:text>We have not heard from Esther since Monday. Any news is welcome.</pfif:text>
  </pfif:note>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.1.2</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.1</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Colleague</pfif:author_name>
    <pfif:source_date>2026-12-18T08:19:58Z</pfif:source_date>
    <pfif:text>The family has moved to Riverside Clinic.</pfif:text>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>sample.example.org/person.1.2</pfif:person_record_id>
  <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-19T00:00:00Z</pfif:expiry_date>
  <pfif:author_name>Neighbour</pfif:author_name>
  <pfif:source_name>Volunteer desk (invented)</pfif:source_name>
  <pfif:source_date>2026-12-20T16:44:27Z</pfif:source_date>
  <pfif:full_name>Jaime Herrera</pfif:full_name>
  <pfif:given_name>Jaime</pfif:given_name>
  <pfif:family_name>Herrera</pfif:family_name>
  <pfif:sex>male</pfif:sex>
  <pfif:age>16</pfif:age>
  <pfif:home_city>Yacopí</pfif:home_city>
  <pfif:home_country>CO</pfif:home_country>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.2.1</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.2</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Nurse on duty</pfif:author_name>
    <pfif:source_date>2026-12-20T20:07:22Z</pfif:source_date>
    <pfif:status>information_sought</pfif:status>
    <pfif:text>Looking for Jaime, who works near Market Square.</pfif:text>
  </pfif:note>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.2.2</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.2</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Sister</pfif:author_name>
    <pfif:source_date>2026-12-20T20:46:09Z</pfif:source_date>
    <pfif:author_made_contact>true</pfif:author_made_contact>
    <pfif:status>believed_alive</pfif:status>
    <pfif:last_known_location>General Hospital</pfif:last_known_location>
    <pfif:text>Jaime está bien, pero no tiene teléfono.</pfif:text>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>sample.example.org/person.1.3</pfif:person_record_id>
  <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-19T00:00:00Z</pfif:expiry_date>
  <pfif:author_name>Colleague</pfif:author_name>
  <pfif:source_name>Field hospital (invented)</pfif:source_name>
  <pfif:source_date>2026-12-12T10:13:29Z</pfif:source_date>
  <pfif:full_name>Estefanía Blanca</pfif:full_name>
  <pfif:given_name>Estefanía</pfif:given_name>
  <pfif:family_name>Blanca</pfif:family_name>
  <pfif:description>Carries a green rucksack.</pfif:description>
  <pfif:sex>female</pfif:sex>
  <pfif:age>39</pfif:age>
  <pfif:home_city>Albacete</pfif:home_city>
  <pfif:home_country>ES</pfif:home_country>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.3.1</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.3</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Son</pfif:author_name>
    <pfif:source_date>2026-12-15T09:32:29Z</pfif:source_date>
    <pfif:status>information_sought</pfif:status>
    <pfif:text>Looking for Estefanía, who works near Town library.</pfif:text>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>sample.example.org/person.1.4</pfif:person_record_id>
  <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-19T00:00:00Z</pfif:expiry_date>
  <pfif:author_name>Son</pfif:author_name>
  <pfif:source_name>Family hotline (invented)</pfif:source_name>
  <pfif:source_date>2026-12-14T07:17:06Z</pfif:source_date>
  <pfif:full_name>مالك رابح فارس</pfif:full_name>
  <pfif:given_name>مالك رابح</pfif:given_name>
  <pfif:family_name>فارس</pfif:family_name>
  <pfif:sex>male</pfif:sex>
  <pfif:age>43</pfif:age>
  <pfif:home_city>فرجيوة</pfif:home_city>
  <pfif:home_country>DZ</pfif:home_country>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.4.1</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.4</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Nurse on duty</pfif:author_name>
    <pfif:source_date>2026-12-14T08:06:59Z</pfif:source_date>
    <pfif:status>believed_missing</pfif:status>
    <pfif:text>Not on the list at Market Square. Neighbours have no news either.</pfif:text>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>sample.example.org/person.1.5</pfif:person_record_id>
  <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-19T00:00:00Z</pfif:expiry_date>
  <pfif:author_name>Neighbour</pfif:author_name>
  <pfif:source_name>Volunteer desk (invented)</pfif:source_name>
  <pfif:source_date>2026-12-14T19:59:23Z</pfif:source_date>
  <pfif:full_name>Amy Berg</pfif:full_name>
  <pfif:given_name>Amy</pfif:given_name>
  <pfif:family_name>Berg</pfif:family_name>
  <pfif:sex>female</pfif:sex>
  <pfif:age>2</pfif:age>
  <pfif:home_city>Alabama</pfif:home_city>
  <pfif:home_country>US</pfif:home_country>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.5.1</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.5</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Nurse on duty</pfif:author_name>
    <pfif:source_date>2026-12-15T00:03:49Z</pfif:source_date>
    <pfif:status>information_sought</pfif:status>
    <pfif:text>Has anybody seen Amy? The family is waiting at Field hospital by the airport.</pfif:text>
  </pfif:note>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.5.2</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.5</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Son</pfif:author_name>
    <pfif:source_date>2026-12-17T10:12:14Z</pfif:source_date>
    <pfif:text>The family has moved to Harbour warehouse.</pfif:text>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>sample.example.org/person.1.6</pfif:person_record_id>
  <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-19T00:00:00Z</pfif:expiry_date>
  <pfif:author_name>Son</pfif:author_name>
  <pfif:source_name>Family hotline (invented)</pfif:source_name>
  <pfif:source_date>2026-12-18T22:13:15Z</pfif:source_date>
  <pfif:full_name>Leonor Castro Gutiérrez</pfif:full_name>
  <pfif:given_name>Leonor</pfif:given_name>
  <pfif:family_name>Castro Gutiérrez</pfif:family_name>
  <pfif:description>Was wearing a red jacket.</pfif:description>
  <pfif:sex>female</pfif:sex>
  <pfif:age>47</pfif:age>
  <pfif:home_city>Samacá</pfif:home_city>
  <pfif:home_country>CO</pfif:home_country>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.6.1</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.6</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Neighbour</pfif:author_name>
    <pfif:source_date>2026-12-19T02:22:42Z</pfif:source_date>
    <pfif:status>believed_missing</pfif:status>
    <pfif:text>Last seen on Sunday, walking towards North Stadium.</pfif:text>
  </pfif:note>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.6.2</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.6</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Cousin</pfif:author_name>
    <pfif:source_date>2026-12-19T06:20:17Z</pfif:source_date>
    <pfif:author_made_contact>true</pfif:author_made_contact>
    <pfif:status>believed_alive</pfif:status>
    <pfif:last_known_location>University sports hall</pfif:last_known_location>
    <pfif:text>Seen in the queue for water at University sports hall.</pfif:text>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>sample.example.org/person.1.7</pfif:person_record_id>
  <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-19T00:00:00Z</pfif:expiry_date>
  <pfif:author_name>Shelter volunteer</pfif:author_name>
  <pfif:source_name>Family hotline (invented)</pfif:source_name>
  <pfif:source_date>2026-12-14T19:31:37Z</pfif:source_date>
  <pfif:full_name>Jennifer Johnson</pfif:full_name>
  <pfif:given_name>Jennifer</pfif:given_name>
  <pfif:family_name>Johnson</pfif:family_name>
  <pfif:description>Carries a green rucksack.</pfif:description>
  <pfif:sex>female</pfif:sex>
  <pfif:age>59</pfif:age>
  <pfif:home_city>New Hampshire</pfif:home_city>
  <pfif:home_country>US</pfif:home_country>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.7.1</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.7</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Shelter volunteer</pfif:author_name>
    <pfif:source_date>2026-12-17T05:02:17Z</pfif:source_date>
    <pfif:author_made_contact>true</pfif:author_made_contact>
    <pfif:status>believed_alive</pfif:status>
    <pfif:last_known_location>Riverside Clinic</pfif:last_known_location>
    <pfif:text>Treated for a sprained ankle and discharged.</pfif:text>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>sample.example.org/person.1.8</pfif:person_record_id>
  <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-19T00:00:00Z</pfif:expiry_date>
  <pfif:author_name>Neighbour</pfif:author_name>
  <pfif:source_name>Shelter list (invented)</pfif:source_name>
  <pfif:source_date>2026-12-14T02:26:57Z</pfif:source_date>
  <pfif:full_name>Alberto Andrés Gómez Sánchez</pfif:full_name>
  <pfif:given_name>Alberto Andrés</pfif:given_name>
  <pfif:family_name>Gómez Sánchez</pfif:family_name>
  <pfif:sex>male</pfif:sex>
  <pfif:age>10</pfif:age>
  <pfif:home_city>Pital</pfif:home_city>
  <pfif:home_country>CO</pfif:home_country>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.8.1</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.8</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Nurse on duty</pfif:author_name>
    <pfif:source_date>2026-12-15T03:25:41Z</pfif:source_date>
    <pfif:author_made_contact>true</pfif:author_made_contact>
    <pfif:status>believed_alive</pfif:status>
    <pfif:last_known_location>St Anne's Church hall</pfif:last_known_location>
    <pfif:text>Seen in the queue for water at St Anne's Church hall.</pfif:text>
  </pfif:note>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.8.2</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.8</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Shelter volunteer</pfif:author_name>
    <pfif:source_date>2026-12-15T10:38:19Z</pfif:source_date>
    <pfif:author_made_contact>true</pfif:author_made_contact>
    <pfif:status>believed_alive</pfif:status>
    <pfif:last_known_location>University sports hall</pfif:last_known_location>
    <pfif:text>Alberto Andrés está bien, pero no tiene teléfono.</pfif:text>
  </pfif:note>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.8.3</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.8</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Nurse on duty</pfif:author_name>
    <pfif:source_date>2026-12-17T11:07:55Z</pfif:source_date>
    <pfif:author_made_contact>true</pfif:author_made_contact>
    <pfif:status>believed_alive</pfif:status>
    <pfif:last_known_location>Market Square</pfif:last_known_location>
    <pfif:text>Seen in the queue for water at Market Square.</pfif:text>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>sample.example.org/person.1.9</pfif:person_record_id>
  <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-19T00:00:00Z</pfif:expiry_date>
  <pfif:author_name>Son</pfif:author_name>
  <pfif:source_name>Family hotline (invented)</pfif:source_name>
  <pfif:source_date>2026-12-11T11:01:20Z</pfif:source_date>
  <pfif:full_name>Pranav Parsa</pfif:full_name>
  <pfif:given_name>Pranav</pfif:given_name>
  <pfif:family_name>Parsa</pfif:family_name>
  <pfif:description>Wears glasses.</pfif:description>
  <pfif:sex>male</pfif:sex>
  <pfif:age>62</pfif:age>
  <pfif:home_city>Berhampore</pfif:home_city>
  <pfif:home_country>IN</pfif:home_country>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.9.1</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.9</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Pranav Parsa</pfif:author_name>
    <pfif:source_date>2026-12-15T15:05:23Z</pfif:source_date>
    <pfif:author_made_contact>true</pfif:author_made_contact>
    <pfif:status>is_note_author</pfif:status>
    <pfif:last_known_location>Harbour warehouse</pfif:last_known_location>
    <pfif:text>We are all together at Harbour warehouse. Do not try to come, the road is closed.</pfif:text>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>sample.example.org/person.1.10</pfif:person_record_id>
  <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-19T00:00:00Z</pfif:expiry_date>
  <pfif:author_name>Sister</pfif:author_name>
  <pfif:source_name>Family hotline (invented)</pfif:source_name>
  <pfif:source_date>2026-12-14T19:38:58Z</pfif:source_date>
  <pfif:full_name>Firdevis İhsanoğlu</pfif:full_name>
  <pfif:given_name>Firdevis</pfif:given_name>
  <pfif:family_name>İhsanoğlu</pfif:family_name>
  <pfif:sex>female</pfif:sex>
  <pfif:age>27</pfif:age>
  <pfif:home_city>İskenderun</pfif:home_city>
  <pfif:home_country>TR</pfif:home_country>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.10.1</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.10</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Firdevis İhsanoğlu</pfif:author_name>
    <pfif:source_date>2026-12-17T18:50:06Z</pfif:source_date>
    <pfif:author_made_contact>true</pfif:author_made_contact>
    <pfif:status>is_note_author</pfif:status>
    <pfif:last_known_location>North Stadium</pfif:last_known_location>
    <pfif:text>I am safe. My battery is nearly flat.</pfif:text>
  </pfif:note>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.10.2</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.10</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Sister</pfif:author_name>
    <pfif:source_date>2026-12-18T00:09:53Z</pfif:source_date>
    <pfif:author_made_contact>true</pfif:author_made_contact>
    <pfif:status>believed_alive</pfif:status>
    <pfif:last_known_location>Market Square</pfif:last_known_location>
    <pfif:text>Registered at Market Square on Wednesday, with two relatives.</pfif:text>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>sample.example.org/person.1.11</pfif:person_record_id>
  <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-19T00:00:00Z</pfif:expiry_date>
  <pfif:author_name>Nurse on duty</pfif:author_name>
  <pfif:source_name>Shelter list (invented)</pfif:source_name>
  <pfif:source_date>2026-12-19T13:42:11Z</pfif:source_date>
  <pfif:full_name>Iván Ospina Lozano</pfif:full_name>
  <pfif:given_name>Iván</pfif:given_name>
  <pfif:family_name>Ospina Lozano</pfif:family_name>
  <pfif:sex>male</pfif:sex>
  <pfif:home_city>Patía</pfif:home_city>
  <pfif:home_country>CO</pfif:home_country>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.11.1</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.11</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Son</pfif:author_name>
    <pfif:source_date>2026-12-19T15:47:54Z</pfif:source_date>
    <pfif:status>information_sought</pfif:status>
    <pfif:text>We have not heard from Iván since Sunday. Any news is welcome.</pfif:text>
  </pfif:note>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.11.2</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.11</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Son</pfif:author_name>
    <pfif:source_date>2026-12-19T23:27:45Z</pfif:source_date>
    <pfif:status>believed_dead</pfif:status>
    <pfif:text>Identified by a relative on Tuesday.</pfif:text>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>sample.example.org/person.1.12</pfif:person_record_id>
  <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-19T00:00:00Z</pfif:expiry_date>
  <pfif:author_name>Son</pfif:author_name>
  <pfif:source_name>Field hospital (invented)</pfif:source_name>
  <pfif:source_date>2026-12-17T03:24:26Z</pfif:source_date>
  <pfif:full_name>Alix Arévalo Amaya</pfif:full_name>
  <pfif:given_name>Alix</pfif:given_name>
  <pfif:family_name>Arévalo Amaya</pfif:family_name>
  <pfif:description>Wears glasses.</pfif:description>
  <pfif:sex>female</pfif:sex>
  <pfif:age>58</pfif:age>
  <pfif:home_city>Remolino</pfif:home_city>
  <pfif:home_country>CO</pfif:home_country>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.12.1</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.12</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Son</pfif:author_name>
    <pfif:source_date>2026-12-18T07:53:54Z</pfif:source_date>
    <pfif:status>information_sought</pfif:status>
    <pfif:text>We have not heard from Alix since Wednesday. Any news is welcome.</pfif:text>
  </pfif:note>
  <pfif:note>
    <pfif:note_record_id>sample.example.org/note.1.12.2</pfif:note_record_id>
    <pfif:person_record_id>sample.example.org/person.1.12</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Colleague</pfif:author_name>
    <pfif:source_date>2026-12-19T00:29:44Z</pfif:source_date>
    <pfif:text>Also asked at North Stadium on Sunday.</pfif:text>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>kept.example/person.dfd9a453d77b4021f91985de</pfif:person_record_id>
  <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-19T09:05:15Z</pfif:expiry_date>
  <pfif:author_name>Member of the public (unverified)</pfif:author_name>
  <pfif:source_date>2026-12-21T09:05:15Z</pfif:source_date>
  <pfif:full_name>Evaristo Quintanar</pfif:full_name>
  <pfif:age>71</pfif:age>
  <pfif:home_city>Río Claro</pfif:home_city>
  <pfif:note>
    <pfif:note_record_id>kept.example/note.6b5a964354aa99139238e34c</pfif:note_record_id>
    <pfif:person_record_id>kept.example/person.dfd9a453d77b4021f91985de</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Member of the public (unverified)</pfif:author_name>
    <pfif:source_date>2026-12-21T09:05:15Z</pfif:source_date>
    <pfif:status>believed_missing</pfif:status>
    <pfif:text/>
  </pfif:note>
  <pfif:note>
    <pfif:note_record_id>kept.example/note.db0878bed6be3b778817f2f6</pfif:note_record_id>
    <pfif:person_record_id>kept.example/person.dfd9a453d77b4021f91985de</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Member of the public (unverified)</pfif:author_name>
    <pfif:source_date>2026-12-21T09:05:15Z</pfif:source_date>
    <pfif:status>believed_dead</pfif:status>
    <pfif:text>A neighbour says that he died in the landslide.</pfif:text>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>kept.example/person.2de990c8b4c7b5a131ff7856</pfif:person_record_id>
  <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-19T09:05:15Z</pfif:expiry_date>
  <pfif:author_name>Member of the public (unverified)</pfif:author_name>
  <pfif:source_date>2026-12-21T09:05:15Z</pfif:source_date>
  <pfif:full_name>Marisol Etxeberria</pfif:full_name>
  <pfif:age>29</pfif:age>
  <pfif:home_city>Puerto Viejo</pfif:home_city>
  <pfif:note>
    <pfif:note_record_id>kept.example/note.09f75f9623633e29e4dd89d7</pfif:note_record_id>
    <pfif:person_record_id>kept.example/person.2de990c8b4c7b5a131ff7856</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Member of the public (unverified)</pfif:author_name>
    <pfif:source_date>2026-12-21T09:05:15Z</pfif:source_date>
    <pfif:status>believed_missing</pfif:status>
    <pfif:text/>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>kept.example/person.59759ab4bdd59265530be5e5</pfif:person_record_id>
  <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-19T09:05:15Z</pfif:expiry_date>
  <pfif:author_name>Member of the public (unverified)</pfif:author_name>
  <pfif:source_date>2026-12-21T09:05:15Z</pfif:source_date>
  <pfif:full_name>Teodoro Vilanueva</pfif:full_name>
  <pfif:age>54</pfif:age>
  <pfif:home_city>Las Palmas</pfif:home_city>
  <pfif:note>
    <pfif:note_record_id>kept.example/note.d04b76cdb529d7b88886a178</pfif:note_record_id>
    <pfif:person_record_id>kept.example/person.59759ab4bdd59265530be5e5</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Member of the public (unverified)</pfif:author_name>
    <pfif:source_date>2026-12-21T09:05:15Z</pfif:source_date>
    <pfif:status>believed_missing</pfif:status>
    <pfif:text/>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>kept.example/person.0c94b928cc217f036728e2bb</pfif:person_record_id>
  <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-19T09:05:15Z</pfif:expiry_date>
  <pfif:author_name>Member of the public (unverified)</pfif:author_name>
  <pfif:source_date>2026-12-21T09:05:15Z</pfif:source_date>
  <pfif:full_name>Yaretzi Olmedo</pfif:full_name>
  <pfif:description>Yellow raincoat, two plaits, a gap in her front teeth.</pfif:description>
  <pfif:age>7</pfif:age>
  <pfif:home_city>Río Claro</pfif:home_city>
  <pfif:note>
    <pfif:note_record_id>kept.example/note.ac0615a2a1da9ac01eb50ba5</pfif:note_record_id>
    <pfif:person_record_id>kept.example/person.0c94b928cc217f036728e2bb</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Member of the public (unverified)</pfif:author_name>
    <pfif:source_date>2026-12-21T09:05:15Z</pfif:source_date>
    <pfif:status>believed_missing</pfif:status>
    <pfif:text/>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>kept.example/person.320a7b73b4351c365f54e727</pfif:person_record_id>
  <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-19T09:05:15Z</pfif:expiry_date>
  <pfif:author_name>Member of the public (unverified)</pfif:author_name>
  <pfif:source_date>2026-12-21T09:05:15Z</pfif:source_date>
  <pfif:full_name>Casimiro Benavente</pfif:full_name>
  <pfif:age>38</pfif:age>
  <pfif:home_city>San Telmo</pfif:home_city>
  <pfif:note>
    <pfif:note_record_id>kept.example/note.c8958d17c57058bc8eea7f59</pfif:note_record_id>
    <pfif:person_record_id>kept.example/person.320a7b73b4351c365f54e727</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Member of the public (unverified)</pfif:author_name>
    <pfif:source_date>2026-12-21T09:05:15Z</pfif:source_date>
    <pfif:status>believed_missing</pfif:status>
    <pfif:text/>
  </pfif:note>
  <pfif:note>
    <pfif:note_record_id>kept.example/note.bec066673e06be35c1cdb93e</pfif:note_record_id>
    <pfif:person_record_id>kept.example/person.320a7b73b4351c365f54e727</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Member of the public (unverified)</pfif:author_name>
    <pfif:source_date>2026-12-21T09:05:15Z</pfif:source_date>
    <pfif:text>I know where he is. Send $200 by Western Union.</pfif:text>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>kept.example/person.fa13f3b9d410220d48e47f90</pfif:person_record_id>
  <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-19T09:05:15Z</pfif:expiry_date>
  <pfif:author_name>Member of the public (unverified)</pfif:author_name>
  <pfif:source_date>2026-12-21T09:05:15Z</pfif:source_date>
  <pfif:full_name>Ludmila Zavaleta</pfif:full_name>
  <pfif:age>62</pfif:age>
  <pfif:home_city>Puerto Viejo</pfif:home_city>
  <pfif:note>
    <pfif:note_record_id>kept.example/note.a4d169113c579a6e25486e3b</pfif:note_record_id>
    <pfif:person_record_id>kept.example/person.fa13f3b9d410220d48e47f90</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Member of the public (unverified)</pfif:author_name>
    <pfif:source_date>2026-12-21T09:05:15Z</pfif:source_date>
    <pfif:status>believed_missing</pfif:status>
    <pfif:text/>
  </pfif:note>
  <pfif:note>
    <pfif:note_record_id>kept.example/note.719912ca385b2fd2ae27bfcc</pfif:note_record_id>
    <pfif:person_record_id>kept.example/person.fa13f3b9d410220d48e47f90</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Member of the public (unverified)</pfif:author_name>
    <pfif:source_date>2026-12-21T09:05:15Z</pfif:source_date>
    <pfif:status>believed_alive</pfif:status>
    <pfif:last_known_location>Stadium shelter</pfif:last_known_location>
    <pfif:text>I think I saw her in the queue for water.</pfif:text>
  </pfif:note>
  <pfif:note>
    <pfif:note_record_id>kept.example/note.63d3f03ee62d1f02f2b4f2a3</pfif:note_record_id>
    <pfif:person_record_id>kept.example/person.fa13f3b9d410220d48e47f90</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Member of the public (unverified)</pfif:author_name>
    <pfif:source_date>2026-12-21T09:05:15Z</pfif:source_date>
    <pfif:status>believed_missing</pfif:status>
    <pfif:text>We went to the stadium. That was another woman.</pfif:text>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>kept.example/person.20cc4586a3dac363285d79cb</pfif:person_record_id>
  <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-19T09:05:15Z</pfif:expiry_date>
  <pfif:author_name>Member of the public (unverified)</pfif:author_name>
  <pfif:source_date>2026-12-21T09:05:15Z</pfif:source_date>
  <pfif:full_name>Anselmo Urrutia Pizarro</pfif:full_name>
  <pfif:description>Grey beard, a scar on his left hand.</pfif:description>
  <pfif:age>47</pfif:age>
  <pfif:home_city>San Telmo</pfif:home_city>
  <pfif:note>
    <pfif:note_record_id>kept.example/note.6fc6395c068a7b7bdf1f6055</pfif:note_record_id>
    <pfif:person_record_id>kept.example/person.20cc4586a3dac363285d79cb</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Member of the public (unverified)</pfif:author_name>
    <pfif:source_date>2026-12-21T09:05:15Z</pfif:source_date>
    <pfif:status>believed_missing</pfif:status>
    <pfif:text/>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>kept.example/person.6fb4d7fb43eafe2323552cae</pfif:person_record_id>
  <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-19T09:05:15Z</pfif:expiry_date>
  <pfif:author_name>Member of the public (unverified)</pfif:author_name>
  <pfif:source_date>2026-12-21T09:05:15Z</pfif:source_date>
  <pfif:full_name>Anselmo Urutia Pizarro</pfif:full_name>
  <pfif:age>47</pfif:age>
  <pfif:home_city>San Telmo</pfif:home_city>
  <pfif:note>
    <pfif:note_record_id>kept.example/note.ed495f6403e76edacef098f4</pfif:note_record_id>
    <pfif:person_record_id>kept.example/person.6fb4d7fb43eafe2323552cae</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Member of the public (unverified)</pfif:author_name>
    <pfif:source_date>2026-12-21T09:05:15Z</pfif:source_date>
    <pfif:status>believed_alive</pfif:status>
    <pfif:last_known_location>Central School</pfif:last_known_location>
    <pfif:text/>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>kept.example/person.4b416de2e90d168afee14072</pfif:person_record_id>
  <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
  <pfif:expiry_date>2027-06-19T09:05:15Z</pfif:expiry_date>
  <pfif:author_name>Ana Pérez (unverified)</pfif:author_name>
  <pfif:source_date>2026-12-21T09:05:16Z</pfif:source_date>
  <pfif:full_name>Ana Pérez</pfif:full_name>
  <pfif:photo_url>https://kept.example/photos/c057f59cee92f3070dd4a7f4.jpg</pfif:photo_url>
  <pfif:note>
    <pfif:note_record_id>kept.example/note.6c2a7ee01060d4ae80350f1e</pfif:note_record_id>
    <pfif:person_record_id>kept.example/person.4b416de2e90d168afee14072</pfif:person_record_id>
    <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
    <pfif:author_name>Ana Pérez (unverified)</pfif:author_name>
    <pfif:source_date>2026-12-21T09:05:15Z</pfif:source_date>
    <pfif:author_made_contact>true</pfif:author_made_contact>
    <pfif:status>is_note_author</pfif:status>
    <pfif:last_known_location>Central School</pfif:last_known_location>
    <pfif:text/>
  </pfif:note>
</pfif:person>
<pfif:person xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:person_record_id>kept.example/person.e7e8e2dfbb9d298bdc7dfe64</pfif:person_record_id>
  <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
  <pfif:expiry_date>2026-12-21T09:05:15Z</pfif:expiry_date>
  <pfif:source_date>2026-12-21T09:05:16Z</pfif:source_date>
  <pfif:full_name/>
</pfif:person>
<pfif:note xmlns:pfif="http://zesty.ca/pfif/1.4">
  <pfif:note_record_id>partner.example/n1</pfif:note_record_id>
  <pfif:person_record_id>partner.example/p1</pfif:person_record_id>
  <pfif:entry_date>2026-12-21T09:05:15Z</pfif:entry_date>
  <pfif:author_name>Rosa Lima</pfif:author_name>
  <pfif:source_date>2024-03-02T12:00:00Z</pfif:source_date>
  <pfif:text>Its person has not arrived</pfif:text>
</pfif:note>
</pfif:pfif>
